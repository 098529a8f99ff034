//! `hence completions` and `hence man`, both made from the definition of the command line.

use std::path::PathBuf;

use clap::{Command, CommandFactory};
use clap_complete::Shell;
use clap_mangen::Man;

use super::{Console, Failure, Status};
use crate::files;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  hence completions bash > ~/.local/share/bash-completion/completions/hence
  hence completions fish > ~/.config/fish/completions/hence.fish
  hence completions zsh > ~/.zfunc/_hence")]
pub struct Arguments {
    /// The shell that the script is for
    shell: Shell,
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  hence man | man -l -
  hence man check | man -l -
  hence man -o ~/.local/share/man/man1")]
pub struct ManArguments {
    /// The command whose page is wanted, instead of the main one
    #[arg(value_name = "COMMAND")]
    page: Option<String>,
    /// Write all the pages into this folder
    #[arg(short, long, value_name = "FOLDER", conflicts_with = "page")]
    output: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, console: &mut Console) -> Result<Status, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut super::Arguments::command(), "hence", &mut script);
    console.print(&String::from_utf8_lossy(&script))?;
    Ok(Status::Yes)
}

pub fn man(arguments: &ManArguments, console: &mut Console) -> Result<Status, Failure> {
    let mut main = super::Arguments::command().disable_help_subcommand(true);
    main.build();
    if let Some(folder) = &arguments.output {
        files::make_folder(folder)?;
        for command in std::iter::once(&main).chain(main.get_subcommands()) {
            let name = command.get_display_name().unwrap_or(command.get_name());
            files::write(&folder.join(format!("{name}.1")), &page(command)?)?;
        }
        return Ok(Status::Yes);
    }
    let command = arguments.page.as_ref().map_or(Ok(&main), |name| {
        let unknown = || {
            Failure::usage(format!("there is no command {}", crate::words::quote(name)), "`hence --help` lists them")
        };
        main.find_subcommand(name).ok_or_else(unknown)
    })?;
    console.print(&page(command)?)?;
    Ok(Status::Yes)
}

/// The page, with the examples under a heading of their own.
fn page(command: &Command) -> std::io::Result<String> {
    let mut bytes = Vec::new();
    Man::new(command.clone()).source(concat!("hence ", env!("CARGO_PKG_VERSION"))).render(&mut bytes)?;
    let page = String::from_utf8_lossy(&bytes).replace(".SH EXTRA\nExamples:\n", ".SH EXAMPLES\n");
    Ok(page.replace(".SH EXTRA\nExample:\n", ".SH EXAMPLES\n"))
}
