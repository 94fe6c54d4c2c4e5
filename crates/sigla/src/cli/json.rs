//! Diagnostics for programs.

use serde_json::{Value, json};
use sigla::{Fix, Outcome, Position, Source, Stats, Summary};

use crate::report::{Report, Severity};

fn position(position: Position) -> Value {
    json!({ "line": position.line, "column": position.column, "offset": position.offset })
}

/// JSON escapes only ASCII controls, and terminals obey some others.
fn line(value: &Value) -> String {
    let escape = |c: char| {
        if crate::human::is_hazard(c) {
            format!("\\u{:04x}", u32::from(c))
        } else {
            c.to_string()
        }
    };
    value.to_string().chars().map(escape).collect()
}

fn fix(fix: &Fix, source: &Source) -> Value {
    let edits = fix.edits.iter().map(|edit| {
        json!({
            "file": source.name(),
            "start": position(source.position(edit.span.start())),
            "end": position(source.position(edit.span.end())),
            "text": edit.text,
        })
    });
    json!({ "message": fix.message, "edits": edits.collect::<Vec<_>>() })
}

pub fn diagnostic(diagnostic: &Report, outcome: Option<&Outcome>) -> String {
    let labels = diagnostic
        .labels
        .iter()
        .enumerate()
        .filter_map(|(index, label)| {
            let source = outcome?.source(label.file)?;
            Some(json!({
                "primary": index == 0,
                "file": source.name(),
                "message": label.message,
                "start": position(source.position(label.span.start())),
                "end": position(source.position(label.span.end())),
            }))
        });
    let severity = match diagnostic.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
    };
    let mut report = json!({
        "severity": severity,
        "kind": diagnostic.kind.to_string(),
        "code": diagnostic.code,
        "message": diagnostic.message,
        "notes": diagnostic.notes,
        "labels": labels.collect::<Vec<_>>(),
    });
    if let (Some(source), [_, ..]) = (diagnostic.source(outcome), diagnostic.fixes) {
        report["fixes"] = diagnostic
            .fixes
            .iter()
            .map(|each| fix(each, source))
            .collect();
    }
    line(&report)
}

pub fn summary(summary: &Summary) -> String {
    let gaps = summary.gaps.iter().map(|gap| {
        json!({ "reason": gap.reason, "names": gap.names, "files": gap.files, "cure": gap.cure })
    });
    line(&json!({
        "severity": "note",
        "kind": "unsupported",
        "code": "summary",
        "message": summary.to_string(),
        "notes": summary.gaps.iter().map(ToString::to_string).collect::<Vec<_>>(),
        "labels": [],
        "files": {
            "whole": summary.whole,
            "in_part": summary.in_part,
            "unchecked": summary.unchecked,
        },
        "gaps": gaps.collect::<Vec<_>>(),
    }))
}

pub fn stats(stats: Stats) -> String {
    line(&json!({
        "severity": "note",
        "kind": "internal",
        "code": "stats",
        "message": crate::human::stats(stats),
        "notes": [],
        "labels": [],
        "seconds": {
            "parse": stats.parse.as_secs_f64(),
            "infer": stats.infer.as_secs_f64(),
            "verify": stats.verify.as_secs_f64(),
        },
        "nodes": stats.nodes,
        "merges": stats.merges,
        "expansions": stats.expansions,
        "visits": stats.visits,
    }))
}
