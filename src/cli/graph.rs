//! `hence graph`: explores what a term reaches, reports on it, and draws it.

use std::path::PathBuf;

use super::target::{self, Followed, Target};
use super::{Console, Failure, Status};
use crate::draw::{Focus, Format, MAX_NODES, Picture, Strategy};
use crate::explore::{self, Reductions};
use crate::limits::{GRAPH_FUEL, GRAPH_NODES};
use crate::relation::{Facts, Graph, Node, Route};
use crate::syntax::spelling;
use crate::system::{Relation, System};
use crate::typeset::{self, Item};
use crate::words::quote;

const EXAMPLES: &str = "Examples:
  hence graph -r lambda '(λx. x x) ((λy. y) a)' -o graph.svg
  hence graph -r lambda '(λx. x x) ((λy. y) a)' --strategy →no --strategy →ao
  hence graph -r ea-par '(1 ⊕ 2) ⊕ (3 ⊕ 4)' --path longest";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("fuel", graph_fuel))]
pub struct Arguments {
    #[command(flatten)]
    target: Target,
    /// The term to start from; `-` is standard input
    #[arg(allow_hyphen_values = true)]
    term: String,
    #[command(flatten)]
    followed: Followed,
    /// The most terms to explore
    #[arg(long, value_name = "N", default_value_t = GRAPH_NODES)]
    limit: usize,
    /// Print this path as a proof file, and mark it in the picture
    #[arg(long, value_name = "WHICH")]
    path: Option<Which>,
    /// Overlay the path that another relation takes; may be repeated
    #[arg(long, value_name = "R", allow_hyphen_values = true)]
    strategy: Vec<String>,
    #[command(flatten)]
    drawing: Drawing,
}

/// A whole graph is more work than one derivation.
pub fn graph_fuel(fuel: clap::Arg) -> clap::Arg {
    fuel.default_value(&*GRAPH_FUEL.to_string().leak())
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Which {
    Shortest,
    Longest,
    /// From the start to the nearest cycle, and once round it
    Cycle,
}

impl Which {
    fn name(self) -> &'static str {
        match self {
            Which::Shortest => "shortest path",
            Which::Longest => "longest path",
            Which::Cycle => "path round a cycle",
        }
    }

    fn route(self, graph: &Graph, facts: &Facts) -> Route {
        match (self, &facts.cycle) {
            (Which::Shortest, _) => facts.shortest.clone(),
            (Which::Longest, _) => facts.longest.clone(),
            (Which::Cycle, Some(cycle)) => Route::Path([&graph.path_to(cycle[0]), &cycle[1..]].concat()),
            (Which::Cycle, None) if graph.is_complete() => Route::Absent,
            (Which::Cycle, None) => Route::Unknown,
        }
    }
}

#[derive(clap::Args)]
pub struct Drawing {
    /// Draw into this file: .svg, .dot, .tex (TikZ) or .html
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Make a .tex picture a whole document
    #[arg(long, requires = "output")]
    standalone: bool,
    /// The most terms to draw, if not as many as the format keeps readable
    #[arg(long, value_name = "N")]
    draw: Option<usize>,
}

impl Drawing {
    /// The format of the file to write, if there is one.
    pub fn format(&self) -> Result<Option<Format>, Failure> {
        let Some(path) = &self.output else { return Ok(None) };
        match path.extension().and_then(|ending| Format::from_extension(&ending.to_string_lossy())) {
            None => Err(Failure::usage(
                format!("the name {} does not tell a picture's format", quote(&path.to_string_lossy())),
                "end it in `.svg`, `.dot`, `.tex` or `.html`",
            )),
            Some(format) if format != Format::Dot && self.nodes(format) > MAX_NODES => Err(Failure::usage(
                format!("at most {MAX_NODES} terms can be laid out"),
                "a `.dot` file may hold any number",
            )),
            Some(Format::Tikz) if self.standalone => Ok(Some(Format::TikzStandalone)),
            format => Ok(format),
        }
    }

    pub fn nodes(&self, format: Format) -> usize {
        self.draw.unwrap_or(format.readable_nodes())
    }

    pub fn write(&self, picture: &Picture, format: Format, console: &mut Console) -> Result<(), Failure> {
        let text = picture.render(format).map_err(|error| Failure::usage(error.to_string(), "lower `--draw`"))?;
        let Some(path) = &self.output else { return Ok(console.print(&(text + "\n"))?) };
        crate::files::write(path, &text)?;
        picture.notes.iter().for_each(|note| console.remark(note));
        Ok(())
    }
}

fn strategy<'s>(system: &'s System, relation: &Relation, symbol: &str) -> Result<&'s Relation, Failure> {
    Some(target::relation(system, Some(symbol))?).filter(|strategy| strategy.sort == relation.sort).ok_or_else(|| {
        let message = format!("{} rewrites another sort of terms than the graph holds", quote(symbol));
        Failure::usage(message, "a strategy is a relation that takes some of the graph's steps")
    })
}

pub fn run(arguments: &Arguments, console: &mut Console) -> Result<Status, Failure> {
    let Arguments { target, drawing, .. } = arguments;
    let (system, style, format) = (target.load()?, target.style(), drawing.format()?);
    let relation = arguments.followed.relation(&system)?;
    let strategies = arguments.strategy.iter().map(|symbol| strategy(&system, relation, symbol));
    let strategies: Vec<_> = strategies.collect::<Result<_, _>>()?;
    let search = &mut target.search(&system, console);
    let start = target::term(search, &arguments.term, relation.sort)?;

    let reductions = Reductions::explore(search, relation, start, arguments.limit);
    console.take_interrupt();
    let (graph, facts) = (reductions.graph(), reductions.graph().facts());
    let runs: Vec<_> = strategies.iter().map(|strategy| reductions.follow(search, strategy)).collect();
    let route = arguments.path.map(|which| which.route(graph, &facts));
    let path: Option<&Vec<Node>> = if let Some(Route::Path(path)) = &route { Some(path) } else { None };
    let proof = path.and_then(|path| {
        let mut sequence = explore::sequence(search, relation, &reductions.terms(path), style)?;
        sequence.irreducible = graph.is_normal_form(path[path.len() - 1]);
        let text =
            typeset::render(&[target.use_line(), Item::Sequence(sequence)], typeset::Format::Indent, &<_>::default());
        Some(if style.ascii { text.replace('↛', &spelling::to_ascii("↛")) } else { text })
    });

    let is_small = drawing.draw.is_some() || graph.node_count() <= Format::Terminal.readable_nodes();
    if let Some(format) = format.or((is_small && !console.json && route.is_none()).then_some(Format::Terminal)) {
        let focus = Focus {
            marked: path.into_iter().cloned().collect(),
            marked_name: arguments.path.map_or("", Which::name).into(),
            strategies: runs.iter().map(|run| Strategy { name: run.name.clone(), path: run.path.clone() }).collect(),
            ..Focus::default()
        };
        drawing.write(&reductions.picture(search, &focus, drawing.nodes(format), style), format, console)?;
    }
    if console.json {
        let mut json = reductions.json(search, &facts, &runs, style);
        if route.is_some() {
            json["path"] = proof.into();
        }
        console.print_json(&json)?;
    } else if let Some(proof) = proof {
        console.print(&proof)?;
    } else if path.is_some() {
        console.remark("The path is too large to print.");
        return Ok(Status::Undecided);
    } else if let Some(which) = arguments.path {
        let is_absent = matches!(route, Some(Route::Absent | Route::Unbounded));
        let lack = if is_absent { "There is no" } else { "What was explored does not show a" };
        console.remark(&format!(
            "{lack} {}.\n{}",
            which.name(),
            reductions.summary(search, &facts, &runs, style).trim()
        ));
    } else {
        console.print(&reductions.summary(search, &facts, &runs, style))?;
    }
    Ok(match route {
        _ if !graph.is_complete() => Status::Undecided,
        Some(Route::Absent | Route::Unbounded) => Status::No,
        _ => Status::Yes,
    })
}
