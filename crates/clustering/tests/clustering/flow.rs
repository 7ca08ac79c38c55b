use flp_clustering::{Error, Flow, Overload, Transport};
use rand::Rng;

use crate::reference::{Instance, Random, assert_close, random};

/// Checks that the flow is feasible and that its prices prove it optimal.
fn check_certificate(instance: &Instance, flow: &Flow) {
    let mut shares: Vec<_> = flow.splits().iter().map(|s| (s.client, s.site, s.amount)).collect();
    for (client, &demand) in instance.demands.iter().enumerate() {
        let parts = flow.splits().iter().filter(|share| share.client == client);
        match parts.map(|share| share.amount).sum() {
            0.0 => shares.push((client, flow.sites()[client] as usize, demand)),
            served => assert_close(served, demand, 1e-9),
        }
    }
    let (mut loads, mut cost) = (vec![0.0; instance.capacities.len()], 0.0);
    let noise = 1e-12 * flow.cost();
    for (client, site, amount) in shares {
        let demand = instance.demands[client];
        let value = |site: usize| instance.cost(client, site) + demand * flow.prices()[site];
        for &(other, _) in &instance.options[client] {
            assert!(value(site) <= value(other) * (1.0 + 1e-9) + noise, "{client} prefers {other}");
        }
        loads[site] += amount;
        cost += instance.cost(client, site) * if demand > 0.0 { amount / demand } else { 1.0 };
    }
    assert_close(flow.cost(), cost, 1e-9);
    for (site, capacity) in instance.usable_capacities().into_iter().enumerate() {
        assert!((flow.loads()[site] - loads[site]).abs() <= 1e-9 * (1.0 + loads[site]));
        assert!(loads[site] <= capacity * (1.0 + 1e-9) + 1e-12);
        let price = flow.prices()[site];
        assert!(price == 0.0 || price > 0.0 && loads[site] >= capacity * (1.0 - 1e-9));
    }
}

fn check_overload(instance: &Instance, overload: &Overload) {
    let is_confined =
        |options: &[(usize, f64)]| options.iter().all(|o| overload.sites().contains(&o.0));
    let clients = instance.demands.iter().zip(&instance.options);
    let demand: f64 = clients.filter(|(_, options)| is_confined(options)).map(|(d, _)| d).sum();
    let capacities = instance.usable_capacities();
    let capacity: f64 = overload.sites().iter().map(|&site| capacities[site]).sum();
    assert!(overload.excess() > 0.0);
    assert_close(capacity + overload.excess(), demand, 1e-9);
}

fn random_prices(rng: &mut Random, sites: usize) -> Vec<f64> {
    let scale = [0.0, 1e-6, 1.0, 1e6, 1e15, 1e200, f64::INFINITY][rng.gen_range(0..7)];
    (0..sites).map(|_| [0.0, scale, scale * rng.gen_range(0.1..5.0)][rng.gen_range(0..3)]).collect()
}

#[test]
fn costs_what_the_reference_does_from_any_prices() {
    let mut feasible = 0;
    for seed in 0..3000 {
        let rng = &mut random(seed);
        let (clients, sites) = (rng.gen_range(0..30), rng.gen_range(1..7));
        let instance = Instance::random(rng, clients, sites);
        match (instance.transport().flow(&random_prices(rng, sites)), instance.cheapest_flow()) {
            (Ok(flow), Some(cost)) => {
                let dearest = instance.options.iter().flatten().map(|o| o.1).fold(0.0, f64::max);
                assert!((flow.cost() - cost).abs() <= 1e-9 * dearest, "seed {seed}");
                check_certificate(&instance, &flow);
                feasible += 1;
            }
            (Err(Error::Overloaded(overload)), None) => check_overload(&instance, &overload),
            (found, expected) => panic!("seed {seed}: {found:?}, but expected {expected:?}"),
        }
    }
    assert!((1000..2900).contains(&feasible));
}

#[test]
fn large_flows_carry_a_proof() {
    for seed in 0..80 {
        let rng = &mut random(seed);
        let sites = [2, 5, 20, 150][rng.gen_range(0..4)];
        let instance = Instance::random(rng, 4000, sites);
        match instance.transport().flow(&random_prices(rng, sites)) {
            Ok(flow) => check_certificate(&instance, &flow),
            Err(Error::Overloaded(overload)) => check_overload(&instance, &overload),
            Err(error) => panic!("seed {seed}: {error}"),
        }
    }
}

#[test]
fn equal_demands_are_never_split() {
    let mut transport = Transport::new([0.3, 0.29]).unwrap();
    (0..5).for_each(|i| transport.add_client(0.1, [(0, f64::from(i)), (1, 0.0)]).unwrap());
    let flow = transport.flow(&[]).unwrap();
    assert_eq!(flow.sites(), [0, 0, 0, 1, 1]);
    assert_eq!(flow.splits(), []);
}

#[test]
fn bad_input_is_refused_and_leaves_no_trace() {
    assert!(matches!(Transport::new([1.0, f64::NAN]), Err(Error::BadAmount { index: 1, .. })));
    let mut transport = Transport::new([1.0, 1.0]).unwrap();
    assert!(matches!(transport.add_client(-1.0, [(0, 1.0)]), Err(Error::BadAmount { .. })));
    assert!(matches!(transport.add_client(1.0, [(0, f64::NAN)]), Err(Error::BadCost { .. })));
    let unknown = transport.add_client(1.0, [(0, 1.0), (2, 1.0)]);
    assert_eq!(unknown, Err(Error::NoSuchSite { client: 0, site: 2, count: 2 }));
    assert_eq!(transport.add_client(1.0, []), Err(Error::NoOptions { client: 0 }));
    transport.add_client(1.0, [(1, 7.0)]).unwrap();
    assert!(matches!(transport.flow(&[0.0]), Err(Error::WrongCount { .. })));
    assert!(matches!(transport.flow(&[0.0, -1.0]), Err(Error::BadAmount { .. })));
    assert_eq!(transport.flow(&[]).unwrap().cost(), 7.0);
}
