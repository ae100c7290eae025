//! Finding a name whatever its letter case and spacing.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::Wrong;
use crate::diagnostic::{closest, quoted};

/// Known names that an error lists, when none is close.
const LISTED: usize = 12;

/// The same for every way of typing one name.
pub fn fold(text: &str) -> String {
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    // By way of capitals, so that `ß` meets `SS`.
    text.to_uppercase().to_lowercase().replace('’', "'").nfkc().collect()
}

pub struct Names<T> {
    what: &'static str,
    all: Vec<(String, T)>,
    folded: FxHashMap<String, Vec<usize>>,
}

impl<T> Names<T> {
    /// Of two with the very same name, the first counts.
    pub fn new<'a>(what: &'static str, names: impl IntoIterator<Item = (&'a str, T)>) -> Self {
        let (mut all, mut folded) = (Vec::<(String, T)>::new(), FxHashMap::default());
        for (name, item) in names {
            let alike: &mut Vec<usize> = folded.entry(fold(name)).or_default();
            if alike.iter().all(|&index| all[index].0 != name) {
                alike.push(all.len());
                all.push((name.into(), item));
            }
        }
        Self { what, all, folded }
    }

    pub fn has(&self, text: &str) -> bool {
        self.folded.contains_key(&fold(text))
    }

    pub fn entries(&self) -> impl Iterator<Item = (&str, &T)> + Clone {
        self.all.iter().map(|(name, item)| (&**name, item))
    }

    pub fn get(&self, text: &str) -> Result<&T, Wrong> {
        let alike = self.folded.get(&fold(text)).ok_or_else(|| self.unknown(text))?;
        let exact = alike.iter().find(|&&index| self.all[index].0 == text);
        match (exact, &alike[..]) {
            (Some(&index), _) | (None, &[index]) => Ok(&self.all[index].1),
            _ => {
                let [a, b] = [0, 1].map(|nth| quoted(&self.all[alike[nth]].0));
                let message = format!("{} could be {a} or {b}", quoted(text));
                Err(Wrong::new(message, "write it exactly as the one that is meant"))
            }
        }
    }

    pub fn unknown(&self, text: &str) -> Wrong {
        let names = self.entries().map(|(name, _)| name);
        let help = match likeliest(text, names.clone()) {
            Some(near) => format!("did you mean {}?", quoted(near)),
            None if (1..=LISTED).contains(&self.all.len()) => {
                format!("write one of {}", names.map(quoted).collect::<Vec<_>>().join(", "))
            }
            None => "check the name, or declare it".into(),
        };
        Wrong::new(format!("there is no {} called {}", self.what, quoted(text)), help)
    }
}

/// The name that `text` is a slip for, or else the only one that it is the start of.
pub fn likeliest<'a>(text: &str, names: impl Iterator<Item = &'a str> + Clone) -> Option<&'a str> {
    closest(text, names.clone()).or_else(|| {
        let start = fold(text);
        let mut longer = names.filter(|name| fold(name).starts_with(&start));
        longer.next().filter(|_| longer.next().is_none())
    })
}
