//! Marks on a terminal: tables for a class, and the whole feedback for one student.

use super::{Report, full_name, general_remarks, plain_feedback};
use crate::escape;
use crate::grade::marks::{Mark, Marked, Points, Verdict};
use crate::present::table;
use crate::words::{abridge, count};

/// The most kinds of mistake shown for one exercise.
const MISTAKES: usize = 3;

impl<'a> Report<'a> {
    pub fn terminal(self) -> String {
        let text = match self.class {
            [only] => self.feedback(only),
            _ => [self.marks_table(), self.mistakes_table(), self.look_list()].concat(),
        };
        escape::terminal(&text).into_owned()
    }

    fn marks_table(self) -> String {
        let header = self.sheet.exercises.iter().map(|e| format!("{}\n/{}", e.name.text, e.points));
        let header = row("student".into(), header, format!("total\n/{}", self.sheet.points()));
        let rows = self.class.iter().map(|marked| {
            let total = format!("{}{}", if marked.needs_a_look() { "? " } else { "" }, marked.points());
            row(abridge(&full_name(marked), 40), marked.marks.iter().map(cell), total)
        });
        let students = self.class.len();
        let mean = self.class.iter().map(Marked::points).sum::<Points>().share(1, students as u64);
        let table = table(header, rows, |column| column > 0);
        format!("{table}{}, with a mean of {mean}.  - no answer  ? needs a look\n", count(students, "submission"))
    }

    fn mistakes_table(self) -> String {
        let mut rows = Vec::new();
        for summary in self.summaries() {
            rows.extend(summary.mistakes.iter().take(MISTAKES).map(|mistake| {
                let cells = [&*summary.exercise.name.text, mistake.rule, mistake.code, &mistake.students.to_string()];
                cells.map(|cell| abridge(cell, 40)).to_vec()
            }));
        }
        if rows.is_empty() {
            return String::new();
        }
        let header = ["exercise", "rule", "mistake", "students"].map(String::from).to_vec();
        format!("\nCommonest mistakes\n{}", table(header, rows, |column| column == 3))
    }

    fn look_list(self) -> String {
        let lines = self.class.iter().flat_map(|marked| {
            self.looks(marked).into_iter().map(|why| format!("  {}: {why}\n", marked.student.source))
        });
        let lines: String = lines.collect();
        if lines.is_empty() { lines } else { format!("\nNeeds a look\n{lines}") }
    }

    fn feedback(self, marked: &'a Marked) -> String {
        let mut out = String::new();
        for (exercise, mark) in self.marks(marked).filter(|(_, mark)| mark.verdict != Verdict::Missing) {
            let feedback = plain_feedback(mark);
            if !feedback.is_empty() {
                let indented: String = feedback.lines().map(|line| format!("  {line}\n")).collect();
                out += &format!("{}\n{indented}\n", exercise.name.text);
            }
        }
        out.extend(general_remarks(marked).map(|remark| remark + "\n"));
        let rows = self.marks(marked).map(|(exercise, mark)| {
            vec![
                exercise.name.text.clone(),
                mark.verdict.name().into(),
                format!("{} / {}", mark.points, exercise.points),
            ]
        });
        out += &table(["exercise", "verdict", "points"].map(String::from).to_vec(), rows, |column| column == 2);
        out + &format!("{}: {}\n", full_name(marked), self.score(marked))
    }
}

fn cell(mark: &Mark) -> String {
    match mark.verdict {
        Verdict::Missing => "-".into(),
        Verdict::Unknown => "?".into(),
        _ => mark.points.to_string(),
    }
}

fn row(first: String, middle: impl Iterator<Item = String>, last: String) -> Vec<String> {
    [first].into_iter().chain(middle).chain([last]).collect()
}
