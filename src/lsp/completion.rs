//! Completes the rules that fit after `by`, systems after `use`, spellings of symbols, and words.

use std::path::Path;

use lsp_types::{CompletionItem, CompletionItemKind as Kind, CompletionParams, CompletionResponse, Documentation};

use super::definition::run_at;
use super::hover::{fenced, markdown, rule_figure};
use super::workspace::{Document, Workspace};
use crate::check::{Checker, explain};
use crate::diagnostic::{Fix, Source, Span};
use crate::edit::{comments, line_start, offers, own_spellings, spellings, step_at};
use crate::proof::{self, ItemKind};
use crate::syntax::is_word_character;
use crate::system::{BUILT_IN, System, is_fragment, outline, summary};
use crate::words::brief;

pub fn answer(workspace: &Workspace, document: &Document, asked: CompletionParams) -> Option<CompletionResponse> {
    let (text, offset) = (&document.source.text, document.text.offset(asked.text_document_position.position));
    let is_inside = |comment: &Span| {
        comment.start < offset && offset < comment.end + usize::from(text[comment.start..].starts_with("//"))
    };
    if comments(text).iter().any(is_inside) {
        return None;
    }
    let name = run_at(text, offset, |c| !c.is_whitespace() && !"{};".contains(c));
    let before = &text[line_start(text, offset)..name.start];
    let follows = |word: &str| before.trim_end().rsplit(|c| !is_word_character(c)).next() == Some(word);
    let (span, items) = if before.trim() == "use" {
        (name, systems(document))
    } else if follows("by") && !document.is_rule_file && !text[name.start..offset].contains('\\') {
        // Whatever is typed so far, the step reads once its rule is unnamed.
        let unnamed = Source {
            name: document.source.name.clone(),
            text: format!("{}_{}", &text[..name.start], &text[name.end..]),
        };
        (name, workspace.inspect(&unnamed, |checker| justifications(checker, name.start))?)
    } else if asked.context.is_some_and(|context| context.trigger_character.as_deref() == Some(" ")) {
        return None;
    } else {
        let system = workspace.system(document);
        symbols(system.as_deref().filter(|_| !document.is_rule_file), &text[..offset]).unwrap_or_else(|| {
            let word = Span::new(run_at(text, offset, |c| is_word_character(c) || c == '$').start, offset);
            (word, words(workspace, document, system.as_deref(), word))
        })
    };
    let placed = items.into_iter().enumerate().map(|(rank, mut item): (usize, CompletionItem)| {
        let text = item.insert_text.take().unwrap_or_else(|| item.label.clone());
        let edit = document.text.edit(&Fix { span, text });
        CompletionItem { text_edit: Some(edit.into()), sort_text: Some(format!("{rank:05}")), ..item }
    });
    Some(CompletionResponse::Array(placed.collect()))
}

fn item(label: &str, kind: Kind, detail: &str) -> CompletionItem {
    let detail = Some(detail.to_owned()).filter(|detail| !detail.is_empty());
    CompletionItem { label: label.into(), kind: Some(kind), detail, ..Default::default() }
}

/// The rule files beside the document, then the built-in systems.
fn systems(document: &Document) -> Vec<CompletionItem> {
    let own = Path::new(&document.source.name);
    let beside = own.parent().and_then(|folder| folder.read_dir().ok()).into_iter().flatten().flatten();
    let paths =
        beside.map(|entry| entry.path()).filter(|path| path != own && path.extension() == Some("rules".as_ref()));
    let mut names: Vec<String> =
        paths.filter_map(|path| Some(format!("\"{}\"", path.file_name()?.to_str()?))).collect();
    names.sort();
    let built_in = BUILT_IN.iter().filter(|(_, text)| document.is_rule_file || !is_fragment(text));
    let built_in = built_in.map(|(name, text)| item(name, Kind::MODULE, summary(text)));
    names.iter().map(|name| item(name, Kind::FILE, "")).chain(built_in).collect()
}

/// What gives the step as it is written comes first, then the other rules of its form.
fn justifications(checker: &mut Checker, offset: usize) -> Option<Vec<CompletionItem>> {
    let (step, system) = (step_at(checker, offset)?, checker.system());
    let rule_item = |rule: usize, detail: &str, figure: String| CompletionItem {
        documentation: Some(Documentation::MarkupContent(markdown(figure))),
        ..item(system.rules[rule].name(), Kind::FUNCTION, detail)
    };
    let mut items = Vec::new();
    if step.judgment().is_none() {
        let all = system.judgments.iter().flat_map(|judgment| judgment.rules.iter().map(move |&rule| (rule, judgment)));
        items.extend(
            all.map(|(rule, of)| rule_item(rule, &of.form, rule_figure(&mut checker.search.kernel, rule, &[]))),
        );
    }
    for offer in offers(checker, &step) {
        let detail = if offer.concludes { "gives this step" } else { "has this form" };
        let figure = fenced(&explain::drawn(offer.figure));
        items.push(CompletionItem {
            preselect: offer.concludes.then_some(true),
            ..rule_item(offer.rule, detail, figure)
        });
    }
    for (index, (cited, outcome)) in checker.proof.items.iter().zip(&checker.items).enumerate() {
        let states_it = index != step.item && outcome.statement.is_some() && outcome.statement == step.judgment();
        let cited = cited
            .name
            .filter(|_| states_it)
            .map(|name| item(&checker.text[name.range()], Kind::REFERENCE, "states this"));
        items.extend(cited.map(|cited| CompletionItem { preselect: Some(true), ..cited }));
    }
    items.sort_by_key(|item| item.preselect.is_none());
    let mut seen = hashbrown::HashSet::new();
    items.retain(|item| seen.insert(item.label.clone()));
    items.extend((!checker.is_strict()).then(|| item("auto", Kind::KEYWORD, "leave it to the search")));
    items.push(item("?", Kind::KEYWORD, "a hole"));
    Some(items)
}

/// The symbols with a spelling that starts as the text ends: in a LaTeX command, or in a run of signs.
fn symbols(system: Option<&System>, before: &str) -> Option<(Span, Vec<CompletionItem>)> {
    let command = before.trim_end_matches(|c: char| c.is_ascii_alphabetic()).strip_suffix('\\');
    let signs = before.trim_end_matches(|c: char| c.is_ascii_punctuation() && !"(),;'\"_$".contains(c));
    // Beside the system's own symbols, a name may hold any letter.
    let own = system.map(own_spellings).unwrap_or_default();
    let mut others = spellings(None);
    others.retain(|other| system.is_none() || other.symbol.starts_with(char::is_alphabetic));
    others.retain(|other| own.iter().all(|own| own.symbol != other.symbol));
    [Some(signs), command].into_iter().flatten().filter(|head| head.len() < before.len()).find_map(|head| {
        let mut items = Vec::new();
        for spelling in own.iter().chain(&others) {
            let typed = spelling.typed.iter().filter(|typed| typed.starts_with(&before[head.len()..]));
            items.extend(typed.map(|typed| CompletionItem {
                insert_text: Some(spelling.symbol.clone()),
                filter_text: Some(typed.clone()),
                ..item(&format!("{typed} {}", spelling.symbol), Kind::OPERATOR, "")
            }));
        }
        items.sort_by_key(|item| item.filter_text.as_ref().map(String::len));
        (!items.is_empty()).then_some((Span::new(head.len(), before.len()), items))
    })
}

fn words(workspace: &Workspace, document: &Document, system: Option<&System>, word: Span) -> Vec<CompletionItem> {
    let (text, mut items) = (&document.source.text, Vec::new());
    if document.is_rule_file {
        let mut names: Vec<&str> = system.iter().flat_map(|system| system.metavariables.names()).collect();
        names.sort_unstable();
        items.extend(names.into_iter().map(|name| item(name, Kind::VARIABLE, "metavariable")));
    } else {
        workspace.inspect(&document.source, |checker| {
            for declared in checker.proof.items.iter().take_while(|declared| declared.span.end < word.start) {
                let (names, kind) = match &declared.kind {
                    ItemKind::Def(_) => (declared.name.as_slice(), Kind::CONSTANT),
                    ItemKind::Given { names, .. } => (names.as_slice(), Kind::VARIABLE),
                    _ => continue,
                };
                let detail = brief(&text[declared.span.range()]);
                items.extend(names.iter().map(|name| item(&text[name.range()], kind, &detail)));
            }
            Some(())
        });
    }
    let own: &[&str] = match (word.start == line_start(text, word.start), document.is_rule_file) {
        (true, true) => &outline::KEYWORDS,
        (true, false) => &proof::KEYWORDS,
        (false, true) => &[],
        (false, false) => &["by"],
    };
    let mut keywords: Vec<&str> = system.iter().flat_map(|system| system.grammar.keywords()).collect();
    keywords.extend(own);
    items.extend(keywords.into_iter().map(|keyword| item(keyword, Kind::KEYWORD, "")));
    items
}
