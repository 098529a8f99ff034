//! `hence rules`.

use serde_json::json;

use super::{Console, Failure, Status};
use crate::check::explain;
use crate::diagnostic::Source;
use crate::files::Disk;
use crate::kernel::Kernel;
use crate::limits::{FUEL, Fuel};
use crate::syntax::Style;
use crate::system::{self, BUILT_IN, Import, System};
use crate::typeset::{self, Format};
use crate::{export, handout, present};

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  hence rules\n  hence rules fun\n  hence rules --source fun > course.rules")]
pub struct Arguments {
    /// A built-in system, or the path of a rule file; without it, the built-in ones are listed
    #[arg(value_name = "SYS")]
    system: Option<String>,
    #[arg(short, long, hide = true, conflicts_with = "system")]
    rules: Option<String>,
    /// Print the rule file itself
    #[arg(long)]
    source: bool,
    /// Print terms in ASCII
    #[arg(long)]
    ascii: bool,
}

pub fn run(arguments: &Arguments, console: &mut Console) -> Result<Status, Failure> {
    let Some(name) = arguments.system.as_ref().or(arguments.rules.as_ref()) else { return list(console) };
    let system = System::load(&Import::new(name), None, &Disk)?;
    let (warnings, style) = (system::warnings(&system), Style { ascii: arguments.ascii, ..Style::WHOLE });
    if console.json {
        let mut kernel = Kernel::new(&system, Fuel::new(FUEL));
        let rules = system.judgments.iter().flat_map(|judgment| judgment.rules.iter().map(move |&rule| (judgment, rule))).map(|(judgment, rule)| {
            let figure = explain::figure(&mut kernel, &system.rules[rule], &[], style);
            json!({ "name": figure.name, "judgment": judgment.form, "premises": figure.premises, "conclusion": figure.conclusion, "conditions": figure.conditions })
        });
        console.print_json(&json!({
            "system": system.name, "summary": system.summary, "rules": rules.collect::<Vec<_>>(),
            "properties": system.properties.iter().map(|property| &property.name).collect::<Vec<_>>(),
            "diagnostics": present::diagnostics_json(&warnings, &Source::default()),
        }))?;
        return Ok(Status::Yes);
    }
    match system.sources.last().filter(|_| arguments.source) {
        Some(source) => console.print(&source.text)?,
        None => console.print(&typeset::render(
            &handout::handout(&system, style),
            Format::Bars,
            &export::options(&system),
        ))?,
    }
    console.diagnose(&warnings, &Source::default());
    Ok(Status::Yes)
}

fn list(console: &mut Console) -> Result<Status, Failure> {
    let systems = BUILT_IN.iter().filter(|(_, text)| !system::is_fragment(text));
    let mut rows = systems.map(|(name, text)| [name, system::summary(text)]);
    if console.json {
        rows.try_for_each(|[name, summary]| console.print_json(&json!({ "system": name, "summary": summary })))?;
    } else {
        console.print(&present::table(["system", "what it is"], rows, |_| false))?;
    }
    Ok(Status::Yes)
}
