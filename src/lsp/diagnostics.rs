//! Checks a document, first with little work and then, if that leaves something undecided, with all of it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString, PublishDiagnosticsParams, Uri};

use super::definition::imports;
use super::workspace::{Document, Due, Files, Workspace};
use crate::check::{Library, Options, check_source};
use crate::diagnostic::{Diagnostic, Lines, Severity, Span};
use crate::limits::Watcher;
use crate::system::{Import, System, warnings};

/// The most diagnostics that an editor gets for one file.
const MOST_SHOWN: usize = 1000;

/// Does the check that is due. It gives nothing, and stays due, if `is_wanted` stops it.
pub fn check(workspace: &mut Workspace, uri: &Uri, is_wanted: Watcher) -> Option<PublishDiagnosticsParams> {
    let (document, files, was_stopped) =
        (workspace.document(uri)?, workspace.files(), Arc::new(AtomicBool::new(false)));
    let (is_quick, stopped) = (document.due == Due::Quick, was_stopped.clone());
    let options = if is_quick { workspace.quick_options() } else { workspace.options.clone() };
    let watcher: Watcher = Arc::new(move |spent| {
        stopped.fetch_or(!is_wanted(spent), Ordering::Relaxed);
        !stopped.load(Ordering::Relaxed)
    });
    let mut found = find(document, &files, &Options { watcher: Some(watcher), ..options });
    if was_stopped.load(Ordering::Relaxed) {
        return None;
    }
    let mut due = Due::Nothing;
    for diagnostic in found.iter_mut().filter(|diagnostic| is_quick && diagnostic.code == "undecided") {
        (diagnostic.severity, diagnostic.code, diagnostic.help) = (Severity::Note, "checking", None);
        diagnostic.message = "this is still being checked".into();
        due = Due::Full;
    }
    let shown = found.iter().map(|diagnostic| for_editor(workspace, document, diagnostic)).collect();
    let (published, asked) =
        (PublishDiagnosticsParams::new(uri.clone(), shown, Some(document.version)), files.into_asked());
    workspace.record(uri, due, found, asked);
    Some(published)
}

/// What is shown if the check itself broke down, so that the file does not pass for right.
pub fn failure(uri: Uri) -> PublishDiagnosticsParams {
    let message = "this file could not be checked, because of a bug in Hence".into();
    PublishDiagnosticsParams::new(uri, vec![lsp_types::Diagnostic::new_simple(Default::default(), message)], None)
}

/// A diagnostic keeps its `source` only if that is another file.
pub fn find(document: &Document, files: &Files, options: &Options) -> Vec<Diagnostic> {
    let is_own =
        |diagnostic: &Diagnostic| diagnostic.source.as_ref().is_none_or(|own| own.name == document.source.name);
    let mut found = if document.is_rule_file {
        let loaded = System::load(&Import::Path(document.source.name.clone()), None, files);
        loaded.map_or_else(|errors| errors, |system| warnings(&system).into_iter().filter(is_own).collect())
    } else {
        check_source(&document.source, &Library::new(files), options).diagnostics
    };
    found.iter_mut().filter(|diagnostic| is_own(diagnostic)).for_each(|diagnostic| diagnostic.source = None);
    if found.len() > MOST_SHOWN {
        found.sort_by_key(|diagnostic| !diagnostic.is_error());
        let message = format!("{} more messages are not shown", found.len() - MOST_SHOWN);
        let more =
            Diagnostic::warning("too-large", found[MOST_SHOWN].span, message).help("`hence check` counts them all");
        found.splice(MOST_SHOWN.., [more]);
    }
    found
}

/// What is wrong in a rule file that the document uses is shown on the `use` line.
pub fn for_editor(workspace: &Workspace, document: &Document, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
    let (mut span, mut message, mut labels) = (diagnostic.span, diagnostic.message.clone(), diagnostic.labels.clone());
    if let Some(source) = &diagnostic.source {
        let (file, uses) = (source.name.rsplit(['/', '\\']).next().unwrap_or_default(), imports(document));
        message = format!("{file}, line {}: {message}", Lines::new(&source.text).line(span.start));
        labels = vec![(span, diagnostic.message.clone())];
        let direct = uses.iter().find(|used| document.source.text[used.range()].contains(file));
        span = direct.or(uses.first()).copied().unwrap_or(Span::default());
    }
    message.extend(diagnostic.help.iter().map(|help| format!("\n{help}")));
    let source = diagnostic.source.as_ref().unwrap_or(&document.source);
    let related = labels.into_iter().filter_map(|(span, message)| {
        Some(DiagnosticRelatedInformation { location: workspace.location(source, span)?, message })
    });
    lsp_types::Diagnostic {
        range: document.text.range(span),
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Note => DiagnosticSeverity::INFORMATION,
        }),
        code: Some(NumberOrString::String(diagnostic.code.into())),
        source: Some("hence".into()),
        message,
        related_information: Some(related.collect::<Vec<_>>()).filter(|related| !related.is_empty()),
        ..Default::default()
    }
}
