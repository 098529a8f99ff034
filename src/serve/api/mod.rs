//! The routes behind the page: JSON in, JSON out. `web/src/api.ts` gives the same shapes to the page.
//! They serve that page alone, and may change with it.

mod check;
mod export;
mod gallery;
mod graph;
mod hole;
mod places;
mod refute;
mod system;
mod texts;

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::http::{Refusal, Status};
use crate::check::Options;
use crate::diagnostic::Diagnostic;
use crate::limits::{Fuel, Watcher};
use crate::logic::Prover;

/// All of a request's assertions together get the work that this many may take singly.
const CONDITIONS_AT_LIMIT: usize = 4;

/// Advice that needs a terminal, and what the page says in its place.
const PAGE_ADVICE: [(&str, &str); 5] = [
    (", or pass `--rules fun`; `hence rules` lists the systems", ", or choose a system in the Gallery"),
    ("`hence rules` lists them", "the Gallery lists them"),
    ("`hence rules` shows what it has", "the Rules tab shows what it has"),
    (" (--fuel raises it)", ""),
    (" (--limit raises that)", ""),
];

/// The work that one request may take.
pub struct Budget {
    pub steps: u64,
    pub watcher: Watcher,
}

impl Budget {
    /// The built-in prover alone, so that a request never starts a program.
    fn options(&self) -> Options {
        let prover = Prover::default().with_pool(CONDITIONS_AT_LIMIT * Prover::default().steps());
        Options { fuel: self.steps, prover, watcher: Some(self.watcher.clone()), ..Options::default() }
    }

    fn fuel(&self) -> Fuel {
        Fuel::new(self.steps).watched(Some(self.watcher.clone()))
    }
}

type Answer = Result<Value, Refusal>;
pub type Route = fn(&[u8], &Budget) -> Answer;

pub fn route(name: &str) -> Option<Route> {
    Some(match name {
        "catalogue" => |_, _| Ok(gallery::catalogue()),
        "example" => |body, _| gallery::example(&read(body)?),
        "check" => |body, budget| Ok(check::answer(&read(body)?, budget)),
        "system" => |body, _| Ok(system::answer(&read(body)?)),
        "hole" => |body, budget| hole::answer(&read(body)?, budget),
        "graph" => |body, budget| graph::answer(&read(body)?, budget),
        "export" => |body, budget| export::answer(&read(body)?, budget),
        "refute" => |body, budget| refute::answer(&read(body)?, budget),
        _ => return None,
    })
}

fn read<Query: DeserializeOwned>(body: &[u8]) -> Result<Query, Refusal> {
    serde_json::from_slice(body).map_err(|error| Status::BadRequest.because(format!("the query is malformed: {error}")))
}

fn for_page(words: &str) -> String {
    PAGE_ADVICE.iter().fold(words.into(), |words, (terminal, page)| words.replace(terminal, page))
}

fn unreadable(message: impl AsRef<str>) -> Refusal {
    Status::Unreadable.because(for_page(message.as_ref()))
}

impl From<&Diagnostic> for Refusal {
    fn from(error: &Diagnostic) -> Self {
        unreadable([Some(&*error.message), error.help.as_deref()].into_iter().flatten().collect::<Vec<_>>().join("\n"))
    }
}
