//! Marks as JSON: our own lines, and Gradescope's `results.json`.

use serde_json::{Value, json};

use super::{Report, general_remarks, plain_feedback};
use crate::grade::marks::{Marked, Remark, Verdict};
use crate::present::diagnostic_json;

impl<'a> Report<'a> {
    pub fn json(self, marked: &'a Marked) -> Value {
        let exercises = self.marks(marked).map(|(exercise, mark)| {
            json!({
                "name": exercise.name.text,
                "points": mark.points.json(),
                "out_of": exercise.points.json(),
                "verdict": mark.verdict.name(),
                "reason": mark.reason,
                "file": mark.file,
                "diagnostics": mark.remarks.iter().map(diagnostic).collect::<Value>(),
            })
        });
        json!({
            "student": marked.student.name,
            "id": marked.student.id,
            "late": marked.student.late,
            "source": marked.student.source,
            "points": marked.points().json(),
            "out_of": self.sheet.points().json(),
            "needs_a_look": self.looks(marked),
            "notes": marked.notes,
            "exercises": exercises.collect::<Value>(),
        })
    }

    pub fn gradescope(self, marked: &'a Marked) -> String {
        let tests = self.marks(marked).enumerate().map(|(index, (exercise, mark))| {
            json!({
                "name": exercise.name.text,
                "number": (index + 1).to_string(),
                "score": mark.points.json(),
                "max_score": exercise.points.json(),
                "status": if mark.verdict == Verdict::Valid { "passed" } else { "failed" },
                "output": format!("{}\n{}", mark.verdict.name(), plain_feedback(mark)),
            })
        });
        // The formats are named because the others render HTML.
        let results = json!({
            "score": marked.points().json(),
            "output": general_remarks(marked).collect::<Vec<_>>().join("\n"),
            "output_format": "text",
            "test_output_format": "text",
            "test_name_format": "text",
            "extra_data": {"needs_a_look": self.looks(marked)},
            "tests": tests.collect::<Value>(),
        });
        format!("{results:#}\n")
    }
}

fn diagnostic(Remark { line, column, said }: &Remark) -> Value {
    diagnostic_json(said, (*line, *column))
}
