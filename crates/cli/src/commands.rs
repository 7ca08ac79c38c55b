//! Each command, as the steps that it takes.

use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result};
use clap::CommandFactory;
use flp_graph_io::{ListKind, StagedFiles};

use crate::args::{
    Cli, Command, Embed, Evaluate, Meet, Outputs, Reading, Shared, Solve, Solving, usage_error,
};
use crate::console::Console;
use crate::outcome::Outcome;
use crate::output::{self, json, summary};
use crate::question::Question;
use crate::text::counted;
use crate::world::World;
use crate::{distance, method};

/// How many searches measure the error of a saved embedding.
const ERROR_SAMPLES: usize = 8;

pub(crate) fn run(command: &Command, shared: &Shared, console: &Console) -> Result<()> {
    let run = Run { shared, console };
    match command {
        Command::Info(reading) => run.info(reading),
        Command::Solve(args) => run.solve(args),
        Command::Meet(args) => run.meet(args),
        Command::Evaluate(args) => run.evaluate(args),
        Command::Distance(args) => distance::run(args, shared, console),
        Command::Embed(args) => run.embed(args),
        Command::Completions { shell } => {
            // The generator panics if its writer fails, as a closed pipe does.
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "flp", &mut script);
            console.print(|out| out.write_all(&script))
        }
    }
}

struct Run<'a> {
    shared: &'a Shared,
    console: &'a Console,
}

impl Run<'_> {
    fn info(&self, reading: &Reading) -> Result<()> {
        let input = reading.read(false, self.console)?;
        self.console.print(|out| match self.shared.json {
            true => json::write(out, &json::Size::of(&input)),
            false => summary::write_input(out, &input),
        })
    }

    fn solve(&self, args: &Solve) -> Result<()> {
        let [weights, candidates, existing] =
            [&args.demand.weights, &args.candidates, &args.existing].map(Option::as_deref);
        let lists = [weights, candidates, existing, args.solving.embedding.as_deref()];
        let world = self.open(&args.reading, &lists, &args.outputs)?;
        let missing_k = || usage_error("the input does not state the number of sites: add -k <K>");
        let question = Question {
            site_count: args.k.or(world.input.stated_k()).ok_or_else(missing_k)?,
            clients: world.read_list(weights, ListKind::Weights, self.console)?,
            is_meeting: false,
            capacity: args.demand.capacity,
            places: world.read_list(candidates, ListKind::Candidates, self.console)?,
            existing: world.read_list(existing, ListKind::Sites, self.console)?,
        };
        self.answer(&world, &question, &args.solving, &args.outputs)
    }

    fn meet(&self, args: &Meet) -> Result<()> {
        let (agents, candidates) = (Some(args.agents.as_path()), args.candidates.as_deref());
        let lists = [agents, candidates, args.solving.embedding.as_deref()];
        let world = self.open(&args.reading, &lists, &args.outputs)?;
        let question = Question {
            site_count: 1,
            clients: world.read_list(agents, ListKind::Agents, self.console)?,
            is_meeting: true,
            places: world.read_list(candidates, ListKind::Candidates, self.console)?,
            ..Question::default()
        };
        self.answer(&world, &question, &args.solving, &args.outputs)
    }

    fn evaluate(&self, args: &Evaluate) -> Result<()> {
        let (clients, kind) = match &args.agents {
            Some(agents) => (Some(agents.as_path()), ListKind::Agents),
            None => (args.demand.weights.as_deref(), ListKind::Weights),
        };
        let world = self.open(&args.reading, &[clients, Some(&args.sites)], &args.outputs)?;
        let places = world.read_list(Some(&args.sites), ListKind::Sites, self.console)?;
        let sites = places.as_ref().map(|places| places.vertices()).unwrap_or_default();
        let question = Question {
            site_count: sites.len(),
            clients: world.read_list(clients, kind, self.console)?,
            capacity: args.demand.capacity,
            places,
            ..Question::default()
        };
        let evaluate = || flp_solver::evaluate(world.space(), &question.problem(), &sites);
        let solution = (self.console.phase("assigning", evaluate))
            .map_err(|error| question.explain(error, &world))
            .with_context(|| args.sites.display().to_string())?;
        self.report(&Outcome::new(&world, &question, "evaluate", &solution), &args.outputs)
    }

    fn embed(&self, args: &Embed) -> Result<()> {
        output::check_paths([args.output.as_path()], args.reading.files())?;
        let world = World::read(&args.reading, self.console)?;
        let options = method::embedding_options(&args.kappa, self.shared);
        let embedding =
            (self.console.phase("embedding", || flp_solver::embed(world.space(), &options)))
                .map_err(|error| Question::default().explain(error, &world))?;
        let accuracy = self.console.phase("measuring", || {
            embedding.accuracy(world.space(), ERROR_SAMPLES, self.shared.seed)
        })?;
        let error = accuracy.mean_error();
        let write = |out: &mut dyn Write| match embedding.write_to(out) {
            Err(flp_fastmap::Error::Io(error)) => Err(error),
            written => written.map_err(io::Error::other),
        };
        let mut files = StagedFiles::new();
        self.console.phase("writing", || files.stage(&args.output, write))?;
        let (size, dims) = (json::Size::of(&world.input), embedding.dims());
        self.print_and_commit(files, |out| match self.shared.json {
            true => json::write(out, &json::Embedded { size, dims, error }),
            false => {
                summary::write_input(out, &world.input)?;
                let (dims, percent) = (counted(dims, "dimension"), 100.0 * error);
                summary::write_field(out, "embedding", format_args!("{dims}, error {percent:.1}%"))
            }
        })
    }

    /// Reads the input, and fails before any long work if an output could not be written.
    fn open<'a>(
        &self,
        reading: &'a Reading,
        lists: &[Option<&'a Path>],
        outputs: &Outputs,
    ) -> Result<World<'a>> {
        output::check_paths(
            outputs.paths(),
            reading.files().into_iter().chain(lists.iter().copied()),
        )?;
        let world = World::read(reading, self.console)?;
        outputs.check_coordinates(&world, self.console)?;
        Ok(world)
    }

    fn answer(
        &self,
        world: &World<'_>,
        question: &Question,
        solving: &Solving,
        outputs: &Outputs,
    ) -> Result<()> {
        let solution = method::solve(world, question, solving, self.shared, self.console)?;
        self.report(&Outcome::new(world, question, solving.method.name(), &solution), outputs)
    }

    fn report(&self, outcome: &Outcome<'_>, outputs: &Outputs) -> Result<()> {
        let files = match outputs.paths().next() {
            Some(_) => self.console.phase("writing", || outputs.stage(outcome))?,
            None => StagedFiles::new(),
        };
        self.print_and_commit(files, |out| match self.shared.json {
            true => json::write(out, &json::Answer::of(outcome)),
            false => summary::write(out, outcome),
        })
    }

    /// Replaces the files last of all, so that a run that fails leaves them as they were.
    fn print_and_commit(
        &self,
        files: StagedFiles,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        self.console.print(write)?;
        Ok(files.commit()?)
    }
}
