//! Suggesting the names that a user may have meant.

use super::quote;

/// The end of a message about a name that is not there, which offers the most similar `names`.
pub(crate) fn nearest(wanted: &str, names: impl IntoIterator<Item: AsRef<str>>) -> String {
    const SHOWN: usize = 4;
    const ALIKE: f64 = 0.6;
    // Comparing takes the product of two lengths.
    let folded = |name: &str| quote::text(name).to_lowercase();
    let wanted = folded(wanted);
    let likeness = |name: &str| {
        let name = folded(name);
        let is_within = f64::from(name.contains(&wanted));
        strsim::normalized_damerau_levenshtein(&wanted, &name) + is_within * ALIKE
    };
    let scored =
        names.into_iter().map(|name| (likeness(name.as_ref()), quote::text(name.as_ref())));
    let mut scored: Vec<(f64, String)> = scored.collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0).then_with(|| a.1.cmp(&b.1)));
    scored.dedup();
    let alike = scored.iter().take_while(|it| it.0 >= ALIKE).count();
    let count = if alike == 0 { SHOWN } else { alike.min(SHOWN) };
    let names: Vec<String> = scored.into_iter().take(count).map(|it| it.1).collect();
    match names.len() {
        0 => String::new(),
        1 => format!("; the nearest is {}", names[0]),
        _ => format!("; the nearest are {}", names.join(", ")),
    }
}
