//! EXPRESS names in the style of Rust, kept apart from its keywords and from each other.

use foldhash::HashSet;

/// What the declarations use themselves, or what a user who imports them all would miss.
const RESERVED_TYPES: &str =
    "Self Binder Box Derivable Id Logical Option Param Ref Result String Vec";

/// Those of every edition, with the reserved ones.
const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return static struct trait true try type typeof unsafe unsized use virtual where while yield";

/// The keywords that cannot be written with `r#`.
const PATH_KEYWORDS: &str = "crate self super";

fn is_among(list: &str, name: &str) -> bool {
    list.split(' ').any(|word| word == name)
}

/// The names in one scope. One that is taken gets a number.
#[derive(Default)]
pub(super) struct Scope(HashSet<String>);

impl Scope {
    fn unique(&mut self, name: String) -> String {
        let mut found = name.clone();
        for number in 2.. {
            if self.0.insert(found.clone()) {
                break;
            }
            found = format!("{name}{number}");
        }
        found
    }

    pub(super) fn type_name(&mut self, name: &str) -> String {
        self.camel(name, RESERVED_TYPES)
    }

    pub(super) fn variant(&mut self, name: &str) -> String {
        self.camel(name, "Self")
    }

    fn camel(&mut self, name: &str, reserved: &str) -> String {
        let name = camel_case(name);
        self.unique(if is_among(reserved, &name) { name + "_" } else { name })
    }

    /// Of two attributes with one name, the later has the name of its `owner` in front.
    pub(super) fn field(&mut self, name: &str, owner: &str) -> String {
        let plain = snake_case(name);
        let name =
            if self.0.contains(&plain) { snake_case(&format!("{owner}_{name}")) } else { plain };
        match self.unique(name) {
            name if is_among(KEYWORDS, &name) => format!("r#{name}"),
            name if is_among(PATH_KEYWORDS, &name) => name + "_",
            name => name,
        }
    }
}

/// `CartesianPoint` for `cartesian_point` or `CARTESIAN_POINT`. `IfcSIUnit` stays as it is.
fn camel_case(name: &str) -> String {
    let mut camel = String::new();
    for word in name.split('_').filter(|word| !word.is_empty()) {
        let start = camel.len();
        camel += word;
        if !word.bytes().any(|byte| byte.is_ascii_lowercase()) {
            camel[start..].make_ascii_lowercase();
        }
        camel[start..=start].make_ascii_uppercase();
    }
    starting_with_letter(camel, "N")
}

/// `global_id` for `GlobalId`, and `u_axes` for `UAxes`.
fn snake_case(name: &str) -> String {
    let (bytes, mut snake) = (name.as_bytes(), String::new());
    for (at, &byte) in bytes.iter().enumerate() {
        let is_lower = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_lowercase);
        if byte.is_ascii_uppercase() && at > 0 && (is_lower(at - 1) || is_lower(at + 1)) {
            snake.push('_');
        }
        snake.push(byte.to_ascii_lowercase().into());
    }
    let words: Vec<_> = snake.split('_').filter(|word| !word.is_empty()).collect();
    starting_with_letter(words.join("_"), "n")
}

fn starting_with_letter(name: String, letter: &str) -> String {
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        name
    } else {
        format!("{letter}{name}")
    }
}
