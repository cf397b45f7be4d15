//! Generated data, and its many spellings. Nothing here uses the crate's own writer.

use part21::{Id, Param, Record, Value};
use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

pub fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(10303),
        failure_persistence: None,
        ..Default::default()
    }
}

#[derive(Clone, Debug)]
pub enum Item {
    Unset,
    Derived,
    Integer(i64),
    Real(f64),
    Text(String),
    Binary(String),
    Enum(String),
    /// The instance at this place, counted round.
    Ref(usize),
    List(Vec<Item>),
    Typed(String, Box<Item>),
}

/// An instance's parts in order of name; one for a simple instance.
pub type Parts = Vec<(String, Vec<Item>)>;

#[derive(Clone, Debug)]
pub struct Model {
    pub name: String,
    pub instances: Vec<(u64, Parts)>,
}

const NAMES: [&str; 12] = [
    "A", "A2", "A3", "AXIS2_3D", "B_SPLINE", "BOUNDED", "DATA", "E5", "ENDSEC", "NAN", "_X",
    "!MINE",
];

const SYNTAX: [&str; 14] = [
    ";#1=A();",
    "');\n#2=B('",
    "/*",
    "*/",
    "'",
    "''",
    "\\",
    "\\S\\",
    "\\X2\\",
    "ENDSEC;",
    "\t",
    "é",
    "軸受",
    "🔩",
];

fn text() -> impl Strategy<Value = String> {
    let piece = prop_oneof![
        4 => select(&SYNTAX[..]).prop_map(str::to_owned),
        4 => "[ -~]{0,8}",
        1 => any::<char>().prop_map(String::from),
        1 => "[a-z ]{60,140}",
    ];
    vec(piece, 0..3).prop_map(|pieces| pieces.concat())
}

fn item() -> impl Strategy<Value = Item> {
    let real = prop_oneof![
        any::<f64>().prop_filter("finite", |real| real.is_finite()),
        (-99_999..99_999i32, -9..18i32)
            .prop_map(|(digits, power)| format!("{digits}e{power}").parse().unwrap()),
        select(&[0.0, -0.0, 1.0, 0.5][..]),
    ];
    let leaf = prop_oneof![
        1 => select(&[0, 1][..]).prop_map(|which| [Item::Unset, Item::Derived][which].clone()),
        2 => prop_oneof![any::<i64>(), -20..2000i64].prop_map(Item::Integer),
        4 => real.prop_map(Item::Real),
        3 => text().prop_map(Item::Text),
        1 => "0|[0-3][0-9A-F]{1,5}".prop_map(Item::Binary),
        1 => "T|F|[A-Z_][A-Z0-9_]{0,5}".prop_map(Item::Enum),
        4 => any::<usize>().prop_map(Item::Ref),
    ];
    leaf.prop_recursive(3, 30, 8, |inner| {
        prop_oneof![
            3 => vec(inner.clone(), 0..6).prop_map(Item::List),
            1 => (inner.clone(), 10..40usize).prop_map(|(item, count)| Item::List(vec![item; count])),
            1 => (select(&NAMES[..]), inner).prop_map(|(name, item)| Item::Typed(name.into(), item.into())),
        ]
    })
}

pub fn model() -> impl Strategy<Value = Model> {
    let part_count = prop_oneof![4 => Just(1), 1 => Just(3)];
    let parts =
        part_count.prop_flat_map(|most| btree_map(select(&NAMES[..]), vec(item(), 0..4), 1..=most));
    let parts = parts
        .prop_map(|parts| parts.into_iter().map(|(name, items)| (name.into(), items)).collect());
    let id = prop_oneof![8 => 1..200u64, 1 => 1..1u64 << 40, 1 => 1..u64::MAX];
    (text(), btree_map(id, parts, 1..14)).prop_map(|(name, instances)| Model {
        name: name.chars().take(200).collect(),
        instances: instances.into_iter().collect(),
    })
}

impl Model {
    fn target(&self, place: usize) -> u64 {
        self.instances[place % self.instances.len()].0
    }

    fn param(&self, item: &Item) -> Param {
        match item {
            Item::Unset => Param::unset(),
            Item::Derived => Param::derived(),
            Item::Integer(integer) => (*integer).into(),
            Item::Real(real) => (*real).into(),
            Item::Text(text) => text.into(),
            Item::Binary(digits) => Param::binary(digits),
            Item::Enum(name) => Param::enumeration(name),
            Item::Ref(place) => Id(self.target(*place)).into(),
            Item::List(items) => Param::list(items.iter().map(|item| self.param(item))),
            Item::Typed(name, item) => Param::typed(name, self.param(item)),
        }
    }

    pub fn record(&self, parts: &Parts) -> Record {
        let record = |(name, items): &(String, Vec<Item>)| {
            Record::new(name).params(items.iter().map(|item| self.param(item)))
        };
        if parts.len() == 1 { record(&parts[0]) } else { Record::complex(parts.iter().map(record)) }
    }

    fn same(&self, item: &Item, value: Value<'_>) -> bool {
        match (item, value) {
            (Item::Unset, Value::Unset) | (Item::Derived, Value::Derived) => true,
            (Item::Integer(a), Value::Integer(b)) => Some(*a) == b.to_i64(),
            (Item::Real(a), Value::Real(b)) => Some(a.to_bits()) == b.to_f64().map(f64::to_bits),
            (Item::Text(a), Value::String(b)) => *a == b.decode(),
            (Item::Binary(a), Value::Binary(b)) | (Item::Enum(a), Value::Enum(b)) => a == b,
            (Item::Ref(place), Value::Ref(id)) => self.target(*place) == id.0,
            (Item::List(items), Value::List(list)) => self.all_same(items, list),
            (Item::Typed(name, item), Value::Typed(typed)) => {
                name == typed.name() && self.same(item, typed.value())
            }
            _ => false,
        }
    }

    fn all_same(&self, items: &[Item], list: part21::List<'_>) -> bool {
        items.len() == list.len()
            && items.iter().zip(list).all(|(item, value)| self.same(item, value))
    }

    /// Panics unless the document has this instance, value for value.
    pub fn assert_has(&self, document: &part21::Document, (id, parts): &(u64, Parts)) {
        let instance = document.get(*id).unwrap_or_else(|| panic!("#{id} is lost"));
        let same = |(name, items): &(String, Vec<Item>)| {
            instance.part(name).is_some_and(|part| self.all_same(items, part.params()))
        };
        assert!(
            instance.parts().count() == parts.len() && parts.iter().all(same),
            "{instance} is not {parts:?}"
        );
    }

    pub fn assert_is(&self, document: &part21::Document) {
        assert_eq!(
            (document.len(), document.header().name()),
            (self.instances.len(), self.name.clone())
        );
        self.instances.iter().for_each(|instance| self.assert_has(document, instance));
    }
}

/// Spells a model in a way that a seed picks.
pub struct Speller<'a> {
    model: &'a Model,
    seed: u64,
    /// Whether to use spellings that depart from the standard, but have one meaning.
    pub sloppy: bool,
    pub comments: bool,
    /// Which characters may stand raw in strings.
    pub raw: fn(char) -> bool,
}

impl<'a> Speller<'a> {
    pub fn new(model: &'a Model, seed: u64) -> Self {
        Speller {
            model,
            seed,
            sloppy: false,
            comments: !seed.is_multiple_of(3),
            raw: |c| c > '\u{7f}',
        }
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.seed = self.seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.seed >> 33) as usize % count
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    fn slips(&mut self) -> bool {
        self.sloppy && self.below(3) == 0
    }

    fn case(&mut self, text: &str) -> String {
        if self.slips() { text.to_lowercase() } else { text.to_owned() }
    }

    fn gap(&mut self) -> &'static str {
        match self.below(40) {
            0 if self.comments => {
                self.pick(&["/* it's;#1=A(); */", "/**/", "/* \n#7=B('x'); */", "\\N\\"])
            }
            1..6 => self.pick(&[" ", "\n", "\n    ", "\t"]),
            _ => "",
        }
    }

    fn zeros(&mut self) -> &'static str {
        self.pick(&["", "", "", "", "0", "000", "0000000000"])
    }

    fn real(&mut self, real: f64) -> String {
        let text = format!("{:e}", real.abs());
        let (mantissa, power) = text.split_once('e').unwrap();
        let (digits, power) = (mantissa.replace('.', ""), power.parse::<i32>().unwrap());
        let sign = if real.is_sign_negative() { "-" } else { self.pick(&["", "", "+"]) };
        if self.below(2) == 0 && power.abs() < 25 {
            let plain = real.abs().to_string();
            return format!(
                "{sign}{}{plain}{}{}",
                self.zeros(),
                if plain.contains('.') { "" } else { "." },
                self.zeros()
            );
        }
        let whole = self.below(digits.len()) + 1;
        let (power, width) = (power + 1 - whole as i32, self.pick(&[1, 3, 4]));
        let (front, back) = digits.split_at(whole);
        match self.slips() {
            true if back.is_empty() => format!("{sign}{front}E{power}{}", self.pick(&["", "."])),
            true => format!("{sign}{front}.{back}e{power}"),
            false => format!("{sign}{front}.{back}{}E{power:+0width$}", self.zeros()),
        }
    }

    pub fn string(&mut self, text: &str) -> String {
        let mut out = String::from("'");
        for c in text.chars() {
            let code = u32::from(c);
            let hex = |speller: &mut Self, code: u32, width: usize| {
                speller.case(&format!("{code:0width$X}"))
            };
            out += &match (c, self.below(12)) {
                ('\'' | '\\', 1..) => format!("{c}{c}"),
                (' '..='~', 1..) => c.to_string(),
                (_, 6..) if (self.raw)(c) => c.to_string(),
                ('\u{a0}'..='\u{fe}', 1..3) => format!("\\S\\{}", (code - 128) as u8 as char),
                (..='\u{ff}', ..4) => format!("\\X\\{}", hex(self, code, 2)),
                (..='\u{ffff}', _) => format!("\\X2\\{}\\X0\\", hex(self, code, 4)),
                _ if self.slips() => {
                    let pair = c.encode_utf16(&mut [0; 2]).to_owned();
                    format!("\\X2\\{:04X}{:04X}\\X0\\", pair[0], pair[1])
                }
                _ => format!("\\X4\\{}\\X0\\", hex(self, code, 8)),
            };
        }
        out + "'"
    }

    fn list(&mut self, items: &[Item], end: &str) -> String {
        let items: Vec<String> =
            items.iter().map(|item| [self.gap(), &self.item(item), self.gap()].concat()).collect();
        format!("({}{}{end})", self.gap(), items.join(","))
    }

    fn item(&mut self, item: &Item) -> String {
        match item {
            Item::Unset => "$".into(),
            Item::Derived => "*".into(),
            Item::Integer(integer) => {
                let sign = if *integer < 0 || (*integer == 0 && self.below(4) == 0) {
                    "-"
                } else {
                    self.pick(&["", "", "+"])
                };
                format!("{sign}{}{}", self.zeros(), integer.unsigned_abs())
            }
            Item::Real(real) => self.real(*real),
            Item::Text(text) => self.string(text),
            Item::Binary(digits) => format!("\"{}\"", self.case(digits)),
            Item::Enum(name) => format!(".{}.", self.case(name)),
            Item::Ref(place) => format!("#{}{}", self.zeros(), self.model.target(*place)),
            Item::List(items) => {
                let end = if !items.is_empty() && self.slips() { "," } else { "" };
                self.list(items, end)
            }
            Item::Typed(name, item) => {
                self.case(name) + self.gap() + &self.list(std::slice::from_ref(item), "")
            }
        }
    }

    fn instance(&mut self, (id, parts): &(u64, Parts)) -> String {
        let mut records: Vec<String> = parts
            .iter()
            .map(|(name, items)| self.case(name) + self.gap() + &self.list(items, "") + self.gap())
            .collect();
        if self.slips() {
            records.reverse();
        }
        let body = if parts.len() == 1 {
            records.concat()
        } else {
            format!("({}{})", self.gap(), records.concat())
        };
        format!("#{}{id}{}={}{body};", self.zeros(), self.gap(), self.gap())
    }

    /// The instances' statements, shuffled.
    pub fn statements(&mut self) -> Vec<(u64, String)> {
        let mut statements = Vec::new();
        for instance in &self.model.instances {
            for _ in 0..1 + usize::from(self.slips()) {
                let at = self.below(statements.len() + 1);
                statements.insert(at, (instance.0, self.instance(instance)));
            }
        }
        statements
    }

    pub fn file_of(&mut self, statements: &[(u64, String)], indent: usize) -> String {
        let name = self.string(&self.model.name);
        let data: String =
            statements.iter().map(|(_, text)| [text, "\n", self.gap()].concat()).collect();
        let [start, header, close, open, end] =
            ["ISO-10303-21", "HEADER", "ENDSEC", "DATA", "END-ISO-10303-21"]
                .map(|word| self.case(word));
        format!(
            "{start};\n{header};\nFILE_DESCRIPTION((''),'4;1');{}\nFILE_NAME({name},'',(''),(''),'','','');\n\
             FILE_SCHEMA(('S'));\n{close};\n{open};{:indent$}\n{data}{close};\n{end};\n",
            self.gap(),
            "",
        )
    }

    pub fn file(&mut self) -> String {
        let statements = self.statements();
        self.file_of(&statements, 0)
    }
}
