//! `extend`: a model that is another one and more.

use super::Typer;
use crate::check::program::Block;
use crate::check::report::At;

impl Typer<'_> {
    /// Whether the checker is in one of the model's own files, which see the ward's names.
    pub(super) fn in_model(&self) -> bool {
        self.files.contains(&self.scope.module)
    }

    /// Lets each file see the definitions of the model that it extends.
    pub(super) fn inherit_items(&mut self) {
        for pair in self.files.windows(2).rev() {
            for (name, item) in self.spaces[pair[1].index()].items.clone() {
                let own = *self.spaces[pair[0].index()].items.entry(name).or_insert(item);
                if own != item {
                    let first = self.report.place(self.entries[item].at);
                    self.report.error(&self.entries[own].at.twice(name, first));
                }
            }
        }
    }

    /// Checks the statements of the model's files, and the definitions of every module.
    pub(super) fn whole(&mut self) -> Block {
        let (modules, mut body) = (self.modules, Block::default());
        // Without a model that could not be read, each of its names would be a further error.
        if self.files.iter().any(|file| modules[file.index()].base == Some(None)) {
            return body;
        }
        let files = self.files.clone().into_iter().rev();
        let files = files.map(|file| (file, &modules[file.index()].tree.statements));
        files.clone().for_each(|(_, statements)| self.collect_ward(statements, false));
        for (file, statements) in files {
            self.scope.module = file;
            self.top_level(statements, &mut body);
        }
        (0..self.entries.len()).for_each(|item| self.check_item(item, At::default()));
        body
    }
}
