//! Strings as numbers, so that comparing two costs one instruction.

use std::sync::Arc;

use foldhash::HashMap;

/// The number of a string.
pub(super) type Symbol = u32;

/// Numbers strings as they come, from `first` on.
#[derive(Default)]
pub(super) struct Symbols {
    first: Symbol,
    texts: Vec<Arc<str>>,
    numbers: HashMap<Arc<str>, Symbol>,
}

impl Symbols {
    /// An empty table whose numbers go on where these end.
    pub(super) fn continued(&self) -> Symbols {
        Symbols { first: self.first + self.texts.len() as Symbol, ..Symbols::default() }
    }

    pub(super) fn find(&self, text: &str) -> Option<Symbol> {
        self.numbers.get(text).copied()
    }

    pub(super) fn intern(&mut self, text: &str) -> Symbol {
        self.find(text).unwrap_or_else(|| {
            let (symbol, text) = (self.first + self.texts.len() as Symbol, Arc::<str>::from(text));
            self.texts.push(Arc::clone(&text));
            self.numbers.insert(text, symbol);
            symbol
        })
    }

    pub(super) fn text(&self, symbol: Symbol) -> Option<&Arc<str>> {
        self.texts.get(symbol.checked_sub(self.first)? as usize)
    }
}
