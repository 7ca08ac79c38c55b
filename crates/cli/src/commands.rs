//! Each command, as the calls of `flp-plan` and `flp-report` that it makes.

use std::path::PathBuf;

use anyhow::Result;
use clap::CommandFactory;
use flp_plan::{Components, Costs, Embedding, Method, Options, Plan, Problem, ReadOptions};
use flp_report::{Columns, PictureFormat, Report, StagedFiles, Style, check_paths, write_curve};

use crate::args::{
    Cli, Command, Compare, Distance, Embed, Evaluate, Kappa, Meet, Outputs, Places, Question,
    Reading, Shared, Solve, Solving, Sweep, Tuning,
};
use crate::console::Console;

pub(crate) fn run(command: &Command, shared: &Shared, console: &Console) -> Result<()> {
    let run = Run { shared, console };
    match command {
        Command::Info(reading) => run.print(&run.read_alone(reading)?, StagedFiles::new()),
        Command::Solve(args) => run.solve(args),
        Command::Sweep(args) => run.sweep(args),
        Command::Compare(args) => run.compare(args),
        Command::Meet(args) => run.meet(args),
        Command::Evaluate(args) => run.evaluate(args),
        Command::Distance(args) => run.distance(args),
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
    fn solve(&self, args: &Solve) -> Result<()> {
        let Solve { question, places, solving, .. } = args;
        let costs = self.open(&args.reading, lists(question, places, solving), &args.outputs)?;
        let problem = places.add_to(question.ask(Problem::new(&costs))?)?.with(Problem::k, args.k);
        self.answer(problem, solving, &args.outputs)
    }

    fn sweep(&self, args: &Sweep) -> Result<()> {
        let Sweep { question, places, solving, plot, reading, .. } = args;
        let inputs = files(reading).chain(lists(question, places, solving));
        check_paths(plot.as_deref(), inputs.map(PathBuf::as_path))?;
        let costs = self.read(reading, reading.components)?;
        check_paths(plot.as_deref(), costs.input().files())?;
        let problem = places.add_to(question.ask(Problem::new(&costs))?)?;
        self.console.warn_new(problem.warnings());
        let (problem, options) = self.prepare(problem, solving)?;
        let sweep = self.console.phase("solving", || problem.sweep(args.k.clone(), &options));
        let sweep = sweep.inspect_err(|error| self.console.warn_new(error.warnings()))?;
        self.console.warn_new(sweep.warnings());
        let mut files = StagedFiles::new();
        if let Some(path) = plot {
            let format = PictureFormat::of(path)?;
            files.stage(path, |out| write_curve(out, &sweep, format))?;
        }
        self.print(&sweep, files)
    }

    fn compare(&self, args: &Compare) -> Result<()> {
        let Compare { question, places, reading, max_excess, .. } = args;
        let costs = self.read(reading, reading.components)?;
        let problem = places.add_to(question.ask(Problem::new(&costs))?)?.with(Problem::k, args.k);
        self.console.warn_new(problem.warnings());
        let (problem, options) = self.tune(problem, &args.tuning)?;
        let methods = if args.methods.is_empty() { Method::ALL } else { &args.methods };
        let options = options.time_limit(args.time_limit);
        let comparison = self.console.phase("solving", || problem.compare(methods, &options));
        let comparison = comparison.inspect_err(|error| self.console.warn_new(error.warnings()))?;
        self.console.warn_new(comparison.warnings());
        self.print(&comparison, StagedFiles::new())?;
        Ok(max_excess
            .iter()
            .try_for_each(|&(method, most)| comparison.check_excess(method, most))?)
    }

    fn meet(&self, args: &Meet) -> Result<()> {
        let lists =
            args.candidates.iter().chain(&args.solving.tuning.embedding).chain([&args.agents]);
        let costs = self.open(&args.reading, lists, &args.outputs)?;
        let problem = Problem::meeting(&costs, &args.agents)?;
        let problem = args.candidates.iter().try_fold(problem, Problem::candidates)?;
        self.answer(problem, &args.solving, &args.outputs)
    }

    fn evaluate(&self, args: &Evaluate) -> Result<()> {
        let lists = args.agents.iter().chain(&args.question.weights).chain([&args.sites]);
        let costs = self.open(&args.reading, lists, &args.outputs)?;
        let problem = match &args.agents {
            Some(agents) => Problem::meeting(&costs, agents)?,
            None => Problem::new(&costs),
        };
        let problem = args.question.ask(problem)?;
        self.check(&problem, &args.outputs)?;
        let plan = self.console.phase("assigning", || problem.evaluate(&args.sites));
        self.report(plan, &args.outputs)
    }

    fn distance(&self, args: &Distance) -> Result<()> {
        let costs = self.read(&args.reading, Components::All)?;
        let distances = self.console.phase("measuring", || costs.distances(&args.pairs))?;
        self.console.warn_new(distances.warnings());
        self.print(&distances, StagedFiles::new())
    }

    fn embed(&self, args: &Embed) -> Result<()> {
        check_paths([args.output.as_path()], files(&args.reading).map(PathBuf::as_path))?;
        let costs = self.read_alone(&args.reading)?;
        let options = self.options(&args.kappa);
        let embedding = self.console.phase("embedding", || Embedding::new(&costs, &options))?;
        let mut files = StagedFiles::new();
        self.console
            .phase("writing", || files.stage(&args.output, |out| embedding.write_to(out)))?;
        self.print(&embedding, files)
    }

    /// Reads the input, and fails before any long work if an output could not be written.
    fn open<'a>(
        &self,
        reading: &'a Reading,
        lists: impl Iterator<Item = &'a PathBuf>,
        outputs: &Outputs,
    ) -> Result<Costs> {
        let outputs = flp_report::Outputs::from(outputs);
        check_paths(outputs.paths(), files(reading).chain(lists).map(PathBuf::as_path))?;
        self.read(reading, reading.components)
    }

    /// Shows the warnings so far, and fails if the outputs do not suit the problem.
    fn check(&self, problem: &Problem, outputs: &Outputs) -> Result<()> {
        self.console.warn_new(problem.warnings());
        let warnings = flp_report::Outputs::from(outputs).check(problem)?;
        warnings.iter().for_each(|warning| self.console.warn(warning));
        Ok(())
    }

    /// Reads an input that no list will follow. Options meant for lists do no harm.
    fn read_alone(&self, args: &Reading) -> Result<Costs> {
        let costs = self.read(args, args.components)?;
        costs.input().check_choices([]).unwrap_or_else(|unused| self.console.warn(unused));
        Ok(costs)
    }

    fn read(&self, args: &Reading, components: Components) -> Result<Costs> {
        let options = ReadOptions::default()
            .with(ReadOptions::nodes, args.nodes.as_ref())
            .with(ReadOptions::cost, args.cost.as_ref())
            .with(ReadOptions::column, args.column.clone())
            .with(ReadOptions::layer, args.layer.clone())
            .with(ReadOptions::crs, args.crs.clone())
            .with(ReadOptions::join, args.join)
            .with(ReadOptions::unknown, args.unknown)
            .with(ReadOptions::network, args.network)
            .with(ReadOptions::image, args.image.as_ref())
            .with(ReadOptions::format, args.format)
            .with(ReadOptions::encoding, args.encoding)
            .with(ReadOptions::decimal, args.decimal)
            .with(ReadOptions::max_snap, args.max_snap);
        let reading = flp_plan::Reading::from(options).grid(args.grid).metric(args.metric);
        let reading = reading.direction(args.direction).components(components);
        let costs = self.console.phase("reading", || Costs::read_with(&args.input, reading))?;
        self.console.warn_new(costs.warnings());
        Ok(costs)
    }

    fn options(&self, kappa: &Kappa) -> Options {
        Options::default().seed(self.shared.seed).dims(kappa.dims.map(usize::from))
    }

    fn answer(&self, problem: Problem, args: &Solving, outputs: &Outputs) -> Result<()> {
        self.check(&problem, outputs)?;
        let (problem, options) = self.prepare(problem, args)?;
        self.report(self.console.phase("solving", || problem.solve(&options)), outputs)
    }

    fn prepare(&self, problem: Problem, args: &Solving) -> Result<(Problem, Options)> {
        let (problem, options) = self.tune(problem, &args.tuning)?;
        Ok((problem, options.method(args.method).time_limit(args.time_limit)))
    }

    fn tune(&self, mut problem: Problem, args: &Tuning) -> Result<(Problem, Options)> {
        if let Some(path) = &args.embedding {
            let saved = self.console.phase("loading", || Embedding::read(problem.costs(), path))?;
            problem = problem.embedding(&saved);
        }
        let options = (self.options(&args.kappa).bound(args.bound).lsh(args.lsh).linfa(args.linfa))
            .progress(self.console.stages())
            .gap_progress(self.console.gaps())
            .cancel(self.console.catch_interrupt()?);
        Ok((problem, options))
    }

    fn report(&self, plan: Result<Plan, flp_plan::Error>, outputs: &Outputs) -> Result<()> {
        let plan = &plan.inspect_err(|error| self.console.warn_new(error.warnings()))?;
        self.console.warn_new(plan.warnings());
        let outputs = flp_report::Outputs::from(outputs);
        let files = match outputs.paths().next() {
            Some(_) => self.console.phase("writing", || outputs.stage(plan))?,
            None => StagedFiles::new(),
        };
        self.print(plan, files)
    }

    /// Replaces the files last of all, so that a run that fails leaves them as they were.
    fn print(&self, result: &dyn Report, files: StagedFiles) -> Result<()> {
        let style = match (self.shared.json, self.shared.quiet) {
            (true, _) => Style::Json,
            (_, true) => Style::Brief,
            _ => Style::Summary,
        };
        self.console.print(|out| result.write(out, style))?;
        Ok(files.commit()?)
    }
}

/// The files that the command line names for reading the input.
fn files(reading: &Reading) -> impl Iterator<Item = &PathBuf> {
    reading.nodes.iter().chain(&reading.image).chain([&reading.input])
}

fn lists<'a>(
    question: &'a Question,
    places: &'a Places,
    solving: &'a Solving,
) -> impl Iterator<Item = &'a PathBuf> {
    [&question.weights, &places.candidates, &places.existing, &solving.tuning.embedding]
        .into_iter()
        .flatten()
}

impl Question {
    fn ask(&self, problem: Problem) -> Result<Problem> {
        let problem = (problem.objective(self.objective).with(Problem::radius, self.radius))
            .with(Problem::opening_cost, self.opening_cost)
            .with(Problem::capacity, self.capacity);
        Ok(self.weights.iter().try_fold(problem, Problem::weights)?)
    }
}

impl Places {
    fn add_to(&self, problem: Problem) -> Result<Problem> {
        let problem = self.candidates.iter().try_fold(problem, Problem::candidates)?;
        Ok(self.existing.iter().try_fold(problem, Problem::existing)?)
    }
}

impl From<&Outputs> for flp_report::Outputs {
    fn from(args: &Outputs) -> Self {
        (Self::default().with(Self::assignment, args.assignment.as_ref()))
            .columns(Columns::default().site_name(args.name_column).snap_distance(args.snap_column))
            .with(Self::geojson, args.geojson.as_ref())
            .with(Self::picture, args.plot.as_ref())
    }
}

trait Builder: Sized {
    /// Calls a builder's method with each value that the command line has for it.
    fn with<T>(self, method: fn(Self, T) -> Self, values: impl IntoIterator<Item = T>) -> Self {
        values.into_iter().fold(self, method)
    }
}

impl<B> Builder for B {}
