use std::path::{Path, PathBuf};

use crate::error::{Result, error, listed, quoted};
use crate::role::Purpose;
use crate::table::titles::normalise;
use crate::{Column, Layer, Role};

/// What was read from one file, for telling the user.
#[derive(Clone, Debug)]
pub struct Reading {
    pub(crate) purpose: Purpose,
    /// The file, and then those that went with it.
    pub(crate) files: Vec<PathBuf>,
    pub(crate) layer: Option<String>,
    pub(crate) crs: Option<String>,
    pub(crate) titles: Vec<String>,
    pub(crate) columns: Vec<(Role, String)>,
}

impl Reading {
    pub(crate) fn new(purpose: Purpose, file: &Path) -> Self {
        let files = vec![file.to_owned()];
        Self { purpose, files, layer: None, crs: None, titles: Vec::new(), columns: Vec::new() }
    }

    /// The file.
    pub fn file(&self) -> &Path {
        &self.files[0]
    }

    /// The file, and those that were read with it, such as a `.dbf` or a map's image.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(PathBuf::as_path)
    }

    /// The layer or sheet, in a format that has them.
    pub fn layer(&self) -> Option<&str> {
        self.layer.as_deref()
    }

    /// The code or name of the file's coordinate system, if that is known.
    pub fn crs(&self) -> Option<&str> {
        self.crs.as_deref()
    }

    /// The title of the column, attribute or property that played a role.
    pub fn column(&self, role: Role) -> Option<&str> {
        self.columns().find(|column| column.0 == role).map(|column| column.1)
    }

    /// Each role that was played, and by what.
    pub fn columns(&self) -> impl Iterator<Item = (Role, &str)> {
        self.columns.iter().map(|(role, title)| (*role, title.as_str()))
    }
}

impl Default for Reading {
    fn default() -> Self {
        Self::new(Purpose::Input, Path::new(""))
    }
}

/// Fails unless some file used each column and layer that the user named.
pub(crate) fn check_choices(
    columns: &[Column],
    layers: &[Layer],
    readings: &[&Reading],
) -> Result<()> {
    let among = |file: Option<Purpose>| {
        readings.iter().filter(move |reading| file.is_none_or(|file| file == reading.purpose))
    };
    for (index, column) in columns.iter().enumerate() {
        let is_it = |title: &str| normalise(title) == normalise(&column.title);
        let overrules = |(other_index, other): (usize, &Column)| {
            other.role == column.role
                && other.file == column.file
                && other_index > index
                && column.file.is_some()
        };
        if column.title.is_empty()
            || columns.iter().enumerate().any(overrules)
            || among(column.file)
                .any(|it| it.columns().any(|(role, title)| role == column.role && is_it(title)))
        {
            continue;
        }
        let fault = match among(column.file).find(|it| it.titles.iter().any(|title| is_it(title))) {
            Some(reading) => format!(
                "{} has that column, but no {} is read from it as the {}",
                reading.file().display(),
                column.role,
                reading.purpose
            ),
            None => {
                let titled = among(column.file).filter(|reading| !reading.titles.is_empty());
                let titles = titled
                    .map(|it| format!("; {} has {}", it.file().display(), listed(&it.titles)));
                format!(
                    "no file has a column {}{}",
                    quoted(&column.title),
                    titles.collect::<String>()
                )
            }
        };
        return Err(error!(Invalid, "`--column {column}` was not used: {fault}"));
    }
    for layer in layers {
        let is_it = |name: &str| name.to_lowercase() == layer.name.to_lowercase();
        if !among(layer.file).any(|reading| reading.layer().is_some_and(is_it)) {
            let found = Vec::from_iter(among(layer.file).filter_map(|it| it.layer.clone()));
            let found = if found.is_empty() {
                "no file has layers".to_owned()
            } else {
                format!("only {} was read", listed(&found))
            };
            return Err(error!(Invalid, "`--layer {layer}` was not used: {found}"));
        }
    }
    Ok(())
}
