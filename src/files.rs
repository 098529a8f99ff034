//! Reads and writes files on disk. The checker itself touches none.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use crate::decode::decode;
use crate::diagnostic::{Diagnostic, Source, Span};
use crate::limits::Max;
use crate::system::Resolver;

pub fn unreadable(name: &str, error: &io::Error) -> Diagnostic {
    let why = if error.kind() == io::ErrorKind::NotFound { "there is no such file".into() } else { error.to_string() };
    Diagnostic::error("unreadable-file", Span::default(), format!("`{name}` cannot be read: {why}"))
}

/// Reads and decodes a file; `-` is standard input.
pub fn read(path: &Path) -> Result<Source, Diagnostic> {
    let name = path.to_string_lossy().into_owned();
    let most = (Max::Megabytes.get() as u64) << 20;
    let too_large =
        || Diagnostic::error("too-large", Span::default(), format!("`{name}` is larger than {}", Max::Megabytes));
    let mut bytes = Vec::new();
    let read = if name == "-" {
        io::stdin().take(most + 1).read_to_end(&mut bytes)
    } else {
        let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
        let length = Some(file.metadata().map_or(0, |metadata| metadata.len()))
            .filter(|&length| length <= most)
            .ok_or_else(too_large)?;
        bytes.reserve_exact(length as usize + 1);
        file.take(most + 1).read_to_end(&mut bytes)
    };
    if read.map_err(|error| unreadable(&name, &error))? as u64 > most {
        return Err(too_large());
    }
    Ok(Source { text: decode(bytes)?, name })
}

fn unwritable(path: &Path, error: &io::Error) -> Diagnostic {
    // The error's own text may name the temporary file.
    let why = match error.kind() {
        io::ErrorKind::NotFound => "its folder does not exist".into(),
        io::ErrorKind::StorageFull => "the disk is full".into(),
        kind => kind.to_string(),
    };
    Diagnostic::error("unwritable-file", Span::default(), format!("`{}` cannot be written: {why}", path.display()))
}

/// Makes a folder, and those above it, unless it is there.
pub fn make_folder(path: &Path) -> Result<(), Diagnostic> {
    std::fs::create_dir_all(path).map_err(|error| unwritable(path, &error))
}

/// Replaces a file whole, or leaves it as it was.
pub fn write(path: &Path, content: &str) -> Result<(), Diagnostic> {
    replace(path, content.as_bytes()).map_err(|error| unwritable(path, &error))
}

fn replace(path: &Path, content: &[u8]) -> io::Result<()> {
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let old = path.metadata().ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return File::create(path)?.write_all(content);
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut file = tempfile::Builder::new().prefix(".hence").make_in(folder, |path| File::create_new(path))?;
    file.write_all(content)?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.persist(path).map(drop).map_err(|error| error.error)
}

/// The files under a folder that have one of the endings, in order. Hidden ones and links to folders are passed over.
pub fn under(folder: &Path, endings: &[&str]) -> io::Result<Vec<PathBuf>> {
    let (mut found, mut pending) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = pending.pop() {
        for entry in folder.read_dir()? {
            let entry = entry?;
            let (path, hidden) = (entry.path(), entry.file_name().as_encoded_bytes().starts_with(b"."));
            if !hidden && entry.file_type()?.is_dir() {
                pending.push(path);
            } else if !hidden
                && path.is_file()
                && path
                    .extension()
                    .is_some_and(|ending| endings.iter().any(|wanted| ending.eq_ignore_ascii_case(wanted)))
            {
                found.push(path);
            }
        }
    }
    found.sort();
    Ok(found)
}

/// Finds rule files on disk, relative to the file that uses them.
pub struct Disk;

impl Resolver for Disk {
    fn read(&self, path: &str, from: Option<&str>) -> Result<Source, Diagnostic> {
        let path = from.and_then(|from| Path::new(from).parent()).unwrap_or(Path::new("")).join(path);
        let whole = path.canonicalize().map_err(|error| unreadable(&path.to_string_lossy(), &error))?;
        if !whole.is_file() {
            return Err(unreadable(&path.to_string_lossy(), &io::Error::other("it is not a regular file")));
        }
        let here = std::env::current_dir().and_then(|here| here.canonicalize()).unwrap_or_default();
        read(whole.strip_prefix(here).unwrap_or(&whole))
    }
}
