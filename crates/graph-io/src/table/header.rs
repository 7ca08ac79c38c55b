use super::titles::normalise;
use crate::context::Context;
use crate::error::{Result, error, listed, quoted};
use crate::role::Purpose;
use crate::{Error, Role};

/// The titles of a file's columns or attributes, and which of them the user chose.
#[derive(Default)]
pub(crate) struct Header {
    pub(crate) titles: Vec<String>,
    /// The titles, normalised.
    names: Vec<String>,
    /// Whether the rows have a geometry besides.
    pub(crate) has_shapes: bool,
    /// Whether the rows have ids of the user's besides.
    pub(crate) is_keyed: bool,
    /// Whether the format names each column exactly, so that `length` is not also `LENGTH`.
    pub(crate) is_exact: bool,
    /// Each role that the user filled, or turned off.
    chosen: Vec<(Role, Option<usize>)>,
    /// The titles that were named for this very file, and are not in it.
    missing: Vec<(Role, String)>,
    file: Option<Purpose>,
}

impl Header {
    pub(crate) fn new(titles: Vec<String>, is_exact: bool, context: &Context<'_>) -> Self {
        let names = titles.iter().map(|title| normalise(title)).collect();
        let mut header =
            Self { titles, names, is_exact, file: Some(context.file), ..Self::default() };
        let columns = |file| {
            let columns = context.options.columns.iter().filter(move |it| it.file == file);
            columns.map(|it| (it.role, it.title.as_str()))
        };
        let cost = context.options.cost.as_deref().filter(|_| context.file == Purpose::Input);
        let own =
            cost.map(|title| (Role::Cost, title)).into_iter().chain(columns(Some(context.file)));
        // The last word counts, and a word for this file comes after those for all.
        for ((role, title), is_own) in
            columns(None).map(|it| (it, false)).chain(own.map(|it| (it, true)))
        {
            let found = header.titled(title).filter(|_| !title.is_empty());
            if found.is_some() || title.is_empty() || is_own {
                header.chosen.retain(|chosen| chosen.0 != role);
                header.missing.retain(|missing| missing.0 != role);
                header.chosen.push((role, found));
            }
            if found.is_none() && !title.is_empty() && is_own {
                header.missing.push((role, title.to_owned()));
            }
        }
        header
    }

    fn titled(&self, title: &str) -> Option<usize> {
        let (lower, name) = (title.to_lowercase(), normalise(title));
        let find = |is_it: &dyn Fn(&String) -> bool| self.titles.iter().position(is_it);
        let loosely = || self.names.iter().position(|own| *own == name && !name.is_empty());
        find(&|own| own == title)
            .or_else(|| find(&|own| own.to_lowercase() == lower))
            .or_else(loosely)
    }

    /// The column with the first of these names, among those that the user gave no role.
    pub(crate) fn known(&self, aliases: &[&str]) -> Option<usize> {
        self.first_free(aliases, |_| true)
    }

    /// The column with the first of these names, unless a rival role has taken it.
    fn first_free(&self, aliases: &[&str], is_rival: impl Fn(Role) -> bool) -> Option<usize> {
        let is_free =
            |&at: &usize| !self.chosen.iter().any(|it| it.1 == Some(at) && is_rival(it.0));
        aliases.iter().find_map(|alias| {
            let called =
                |names: &[String]| (0..names.len()).find(|at| names[*at] == *alias && is_free(at));
            self.is_exact.then(|| called(&self.titles)).flatten().or_else(|| called(&self.names))
        })
    }

    /// `None` if the user said nothing of this role, and `Some(None)` if it is turned off.
    pub(crate) fn choice(&self, role: Role) -> Option<Option<usize>> {
        self.chosen.iter().find(|chosen| chosen.0 == role).map(|chosen| chosen.1)
    }

    pub(crate) fn chosen(&self, role: Role) -> Option<usize> {
        self.choice(role).flatten()
    }

    /// Whether the ids that rows have besides their columns count, beside the column `id`.
    pub(crate) fn takes_own_ids(&self, id: Option<usize>) -> bool {
        if self.is_keyed { id.is_none() } else { self.choice(Role::Id).is_none() }
    }

    /// The column that the user chose for a role, or else one with a usual name.
    pub(crate) fn column(&self, role: Role, aliases: &[&str]) -> Option<usize> {
        self.choice(role).unwrap_or_else(|| self.first_free(aliases, |other| role.is_rival(other)))
    }

    /// Two columns whose usual names go together.
    pub(crate) fn pair(&self, roles: [Role; 2], pairs: &[[&str; 2]]) -> Option<[usize; 2]> {
        pairs
            .iter()
            .find_map(|&[a, b]| Some([self.column(roles[0], &[a])?, self.column(roles[1], &[b])?]))
    }

    /// Fails if a title that was named for this file is not in it.
    pub(crate) fn check(&self) -> Result<()> {
        self.check_roles(|_| true)
    }

    pub(crate) fn check_roles(&self, applies: impl Fn(Role) -> bool) -> Result<()> {
        let missing = self.missing.iter().find(|missing| applies(missing.0));
        missing.map_or(Ok(()), |(role, title)| Err(self.lacks(title, &[*role])))
    }

    /// The error for a column that is needed.
    pub(crate) fn lacks(&self, title: &str, roles: &[Role]) -> Error {
        let (title, titles) = (quoted(title), listed(&self.titles));
        error!(
            Invalid,
            "there is no column {title} among {titles}: name one with {}",
            self.options(roles)
        )
    }

    /// The options that name columns for these roles.
    pub(crate) fn options(&self, roles: &[Role]) -> String {
        let options: Vec<_> = roles.iter().map(|role| format!("--column {role}=TITLE")).collect();
        format!("`{}`", options.join(" "))
    }

    /// The option that gives a role to a column of this file.
    pub(crate) fn option(&self, role: Role, column: usize) -> String {
        let file = self.file.unwrap_or(Purpose::Input);
        file.option("column", &format!("{role}={}", self.titles[column]))
    }

    /// Notes the titles, and the roles that are read.
    pub(crate) fn record(&self, columns: &[(Role, Option<usize>)], context: &mut Context<'_>) {
        let played =
            columns.iter().filter_map(|&(role, at)| Some((role, self.titles[at?].clone())));
        context.reading.columns.extend(played);
        context.reading.titles.extend(self.titles.iter().cloned());
    }
}
