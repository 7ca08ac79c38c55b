use flp_clustering::{Assignment, Effort, Error};
use rand::Rng;

use crate::reference::{Instance, Random, assert_close, random};

fn check_feasible(instance: &Instance, assignment: &Assignment) {
    let (mut loads, mut cost) = (vec![0.0; instance.capacities.len()], 0.0);
    for (client, &site) in assignment.sites().iter().enumerate() {
        loads[site as usize] += instance.demands[client];
        cost += instance.cost(client, site as usize);
    }
    assert!(cost.is_finite());
    assert_close(assignment.cost(), cost, 1e-9);
    for (site, load) in loads.into_iter().enumerate() {
        assert!(load <= instance.capacities[site] * (1.0 + 1e-9));
        assert!((assignment.loads()[site] - load).abs() <= 1e-9 * (1.0 + load));
    }
}

/// Clients and sites in a square, with distances rounded down and every site an option.
fn in_the_plane(rng: &mut Random, demands: Vec<f64>, capacities: Vec<f64>) -> Instance {
    let mut point = || [0; 2].map(|_| rng.gen_range(0.0..100.0_f64));
    let sites: Vec<_> = capacities.iter().map(|_| point()).collect();
    let options = demands.iter().map(|_| {
        let [x, y] = point();
        sites.iter().map(|[a, b]| (x - a).hypot(y - b).floor()).enumerate().collect()
    });
    Instance { options: options.collect(), demands, capacities }
}

#[test]
fn agrees_with_enumeration() {
    let (mut rounded, mut unpackable) = (0, 0);
    for seed in 0..3000 {
        let rng = &mut random(seed);
        let (clients, sites) = (rng.gen_range(1..12), rng.gen_range(2..5));
        let instance = Instance::random(rng, clients, sites);
        let (transport, optimum) = (instance.transport(), instance.cheapest_assignment());
        // Giving up on an impossible instance is slow at the higher effort.
        let effort =
            if optimum.is_finite() || seed < 30 { Effort::Thorough } else { Effort::Quick };
        for effort in [Effort::Quick, effort] {
            match transport.assign(&[], effort) {
                Ok(assignment) => {
                    check_feasible(&instance, &assignment);
                    assert!(assignment.flow_cost() <= optimum * (1.0 + 1e-9), "seed {seed}");
                    assert!(assignment.is_optimal() || effort == Effort::Quick, "seed {seed}");
                    if assignment.is_optimal() {
                        assert_close(assignment.cost(), optimum, 1e-9);
                    }
                    rounded += usize::from(assignment.flow_cost() < optimum * 0.999);
                }
                Err(error) => {
                    assert!(optimum.is_infinite(), "seed {seed}: {error}");
                    let is_proof = matches!(error, Error::NoPacking | Error::Overloaded(_));
                    assert!(is_proof || effort == Effort::Quick, "seed {seed}");
                    unpackable += usize::from(error == Error::NoPacking);
                }
            }
        }
    }
    assert!(rounded > 300 && unpackable > 300);
}

#[test]
fn proves_that_whole_clients_do_not_fit() {
    let assign = |demands: [f64; 3]| {
        let instance = in_the_plane(&mut random(0), demands.to_vec(), vec![3.0; 2]);
        instance.transport().assign(&[], Effort::Thorough)
    };
    assert!(matches!(assign([2.0; 3]), Err(Error::Overloaded(_))));
    assert_eq!(assign([2.0, 2.0, 1.5]), Err(Error::NoPacking));
}

#[test]
fn proves_most_optima_of_a_hundred_clients_on_ten_nearly_full_sites() {
    // The search has a budget, and the problem is NP-hard.
    let mut proven = 0;
    for seed in 0..5 {
        let rng = &mut random(seed);
        let demands: Vec<_> = (0..100).map(|_| f64::from(rng.gen_range(1..=20))).collect();
        let capacity = demands.iter().sum::<f64>() / 9.6;
        let instance = in_the_plane(rng, demands, vec![capacity; 10]);
        let assignment = instance.transport().assign(&[], Effort::Thorough).unwrap();
        check_feasible(&instance, &assignment);
        assert!(assignment.cost() < 1.05 * assignment.flow_cost(), "seed {seed}");
        proven += usize::from(assignment.is_optimal());
    }
    assert!(proven >= 4);
}

#[test]
fn finds_planted_packings_that_leave_no_room() {
    for (seed, clients, sites, most) in [(0, 60, 10, 50), (1, 300, 30, 100), (2, 5000, 8, 1000)] {
        let rng = &mut random(seed);
        let demands: Vec<_> = (0..clients).map(|_| f64::from(rng.gen_range(1..=most))).collect();
        let capacities =
            (0..sites).map(|site| demands.iter().skip(site).step_by(sites).sum()).collect();
        let instance = in_the_plane(rng, demands, capacities);
        check_feasible(&instance, &instance.transport().assign(&[], Effort::Thorough).unwrap());
    }
}

#[test]
fn makes_way_for_heavy_clients() {
    for seed in 0..5 {
        let rng = &mut random(seed);
        let demand = |client| rng.gen_range(0.5..1.5) * if client < 12 { 150.0 } else { 1.0 };
        let demands: Vec<f64> = (0..3000).map(demand).collect();
        let capacity = demands.iter().sum::<f64>() / 7.95;
        let mut instance = in_the_plane(rng, demands, vec![capacity; 8]);
        for (options, demand) in instance.options.iter_mut().zip(&instance.demands) {
            options.iter_mut().for_each(|option| option.1 *= demand);
        }
        let assignment = instance.transport().assign(&[], Effort::Quick).unwrap();
        check_feasible(&instance, &assignment);
        assert!(assignment.cost() < 1.02 * assignment.flow_cost(), "seed {seed}");
    }
}
