//! `hence grade`.

use std::io;
use std::path::{Path, PathBuf};

use super::{Console, Failure, Status};
use crate::files::{self, Disk};
use crate::grade::{Course, Marked, Report, Separator, intake};
use crate::parallel;
use crate::words::count;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  hence grade sheet.toml --starter homework.proof
  hence grade sheet.toml homework.proof
  hence grade sheet.toml submissions/ --csv marks.csv --feedback feedback/")]
pub struct Arguments {
    /// The exercise sheet; alone, it is only checked
    sheet: PathBuf,
    /// Folders or zips in which each file, folder or zip is one student; or one student's file
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Take each PATH as one student's work, even a folder or a zip
    #[arg(long)]
    one: bool,
    /// Do not read names as those of a Moodle or Canvas download
    #[arg(long)]
    plain_names: bool,
    /// Write a file with a hole for each exercise; `-` is standard output, here and below
    #[arg(long, value_name = "FILE")]
    starter: Option<PathBuf>,
    /// Write a model solution
    #[arg(long, value_name = "FILE")]
    solution: Option<PathBuf>,
    /// Write the marks for a spreadsheet
    #[arg(long, value_name = "FILE", requires = "paths")]
    csv: Option<PathBuf>,
    /// Write that CSV with semicolons and decimal commas
    #[arg(long, requires = "csv")]
    semicolons: bool,
    /// Write the marks as a grading worksheet for Moodle
    #[arg(long, value_name = "FILE", requires = "paths")]
    moodle: Option<PathBuf>,
    /// Write the marks for the gradebook of Canvas
    #[arg(long, value_name = "FILE", requires = "paths")]
    canvas: Option<PathBuf>,
    /// Write a page of feedback for each student into this folder
    #[arg(long, value_name = "FOLDER", requires = "paths")]
    feedback: Option<PathBuf>,
    /// Write a page of the class's results and commonest mistakes
    #[arg(long, value_name = "FILE", requires = "paths")]
    summary: Option<PathBuf>,
    /// Write Gradescope's results.json for the one student at PATH
    #[arg(long, value_name = "FILE", requires = "paths")]
    gradescope: Option<PathBuf>,
}

impl Arguments {
    fn outputs(&self) -> impl Iterator<Item = &PathBuf> {
        let Self { starter, solution, csv, moodle, canvas, feedback, summary, gradescope, .. } = self;
        [starter, solution, csv, moodle, canvas, feedback, summary, gradescope].into_iter().flatten()
    }
}

pub fn run(arguments: &Arguments, console: &mut Console) -> Result<Status, Failure> {
    let source = files::read(&arguments.sheet)?;
    let course = match Course::load(&source, &Disk) {
        Ok(course) => course,
        Err(errors) => return Err(Failure::Input(errors, source)),
    };
    console.diagnose(&course.warnings, &source);
    let own_files = course.files(&arguments.sheet);
    refuse_clashes(arguments, &own_files)?;
    write(console, &arguments.starter, || course.starter())?;
    write(console, &arguments.solution, || course.solutions())?;
    if arguments.paths.is_empty() {
        if arguments.outputs().next().is_none() {
            let (exercises, points) = (course.sheet.exercises.len(), course.sheet.points());
            match console.json {
                true => console.print_json(
                    &serde_json::json!({"exercises": exercises, "points": points.json(), "solved": course.is_solved()}),
                )?,
                false => console.print(&format!(
                    "{}: {}, marked out of {points}\n",
                    source.name,
                    count(exercises, "exercise")
                ))?,
            }
        }
        return Ok(if arguments.solution.is_some() && !course.is_solved() { Status::Undecided } else { Status::Yes });
    }
    let class = mark(arguments, &course, own_files)?;
    report(arguments, Report { sheet: &course.sheet, class: &class }, console)?;
    Ok(Status::Yes)
}

/// No output may replace an input.
fn refuse_clashes(arguments: &Arguments, own_files: &[PathBuf]) -> Result<(), Failure> {
    let inputs: Vec<PathBuf> =
        own_files.iter().chain(&arguments.paths).filter_map(|path| path.canonicalize().ok()).collect();
    match arguments.outputs().find(|output| output.canonicalize().is_ok_and(|output| inputs.contains(&output))) {
        Some(output) => Err(Failure::usage(
            format!("`{}` is read, and would be written over", output.display()),
            "write to another name",
        )),
        None if arguments.gradescope.is_some() && arguments.paths.len() > 1 => {
            Err(Failure::usage("--gradescope is for one student", "give one PATH: the student's file, folder or zip"))
        }
        None => Ok(()),
    }
}

fn mark(arguments: &Arguments, course: &Course, mut ignored: Vec<PathBuf>) -> Result<Vec<Marked>, Failure> {
    ignored.extend(arguments.outputs().cloned());
    let options = intake::Options {
        one: arguments.one || arguments.gradescope.is_some(),
        plain_names: arguments.plain_names,
        ignored,
    };
    let submissions = intake::gather(&arguments.paths, &options)
        .map_err(|(path, error)| files::unreadable(&path.to_string_lossy(), &error))?;
    if submissions.is_empty() {
        return Err(Failure::usage(
            "there is no submission to mark",
            "each file, folder or zip directly under a PATH is one student",
        ));
    }
    let mut class = Vec::with_capacity(submissions.len());
    parallel::in_order(
        &submissions,
        |submission| course.mark(submission),
        |marked| {
            class.push(marked);
            io::Result::Ok(())
        },
    )?;
    Ok(class)
}

fn report(arguments: &Arguments, report: Report, console: &mut Console) -> Result<(), Failure> {
    if let Some(folder) = &arguments.feedback {
        files::make_folder(folder)?;
        let pages: Vec<(PathBuf, &Marked)> =
            report.page_names().into_iter().map(|name| folder.join(name)).zip(report.class).collect();
        parallel::in_order(&pages, |(path, marked)| files::write(path, &report.feedback_page(marked)), |saved| saved)?;
    }
    let separator = if arguments.semicolons { Separator::Semicolon } else { Separator::Comma };
    write(console, &arguments.csv, || report.csv(separator))?;
    write(console, &arguments.moodle, || report.moodle())?;
    write(console, &arguments.canvas, || report.canvas())?;
    write(console, &arguments.summary, || report.summary_page())?;
    write(console, &arguments.gradescope, || report.gradescope(&report.class[0]))?;
    let unnumbered = report.class.iter().filter(|marked| marked.student.id.is_none()).count();
    if unnumbered > 0 && arguments.moodle.as_ref().or(arguments.canvas.as_ref()).is_some() {
        console.remark(&format!(
            "the gradebook lacks {} that came with no student number",
            count(unnumbered, "submission")
        ));
    }
    if arguments.outputs().any(|output| output == Path::new("-")) {
        return Ok(());
    }
    match console.json {
        true => report.class.iter().try_for_each(|marked| console.print_json(&report.json(marked)))?,
        false => console.print(&report.terminal())?,
    }
    Ok(())
}

fn write(console: &mut Console, path: &Option<PathBuf>, content: impl FnOnce() -> String) -> Result<(), Failure> {
    match path {
        Some(path) if path == Path::new("-") => Ok(console.print(&content().replace("\r\n", "\n"))?),
        Some(path) => Ok(files::write(path, &content())?),
        None => Ok(()),
    }
}
