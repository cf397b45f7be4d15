//! The fast path accepts only what the grammar accepts, and finds the same in it.

use std::sync::Mutex;

use super::*;
use crate::diagnostic::Findings;
use crate::syntax::repair::{Input, Outcome, Repairer};
use crate::syntax::{ParseRules, plain};

const KERNELS: [Acceleration; 3] = [Acceleration::Auto, Acceleration::Avx2, Acceleration::Portable];

#[derive(Default)]
struct Comparison {
    path: FastPath,
    types: Mutex<crate::document::table::Types>,
    count: usize,
}

impl Comparison {
    /// Whether the fast path takes `record`, and whether the grammar does. Each call takes another
    /// kernel, and lets the edge of a block fall elsewhere in the record.
    fn verdicts(&mut self, record: &str) -> (bool, bool) {
        self.count += 1;
        let (acceleration, turn) = (KERNELS[self.count % 3], self.count / 3);
        let edge = [64, 64, 64, 256, 512][turn % 5];
        let start = edge - turn / 5 % record.len().min(50);
        let text = format!("#9=Z('{}');{record}", "x".repeat(start - 9));
        let context = Context { rules: ParseRules::default(), acceleration, types: &self.types };
        let (text, mut batch) = (text.as_bytes(), Batch::default());
        batch.clear(10);
        self.path.restart();
        self.path.budget = *BUDGETS.end();
        self.path.scan(text, 0..text.len(), &context, &mut batch);

        let (mut names, mut uses) = (Vec::new(), Vec::new());
        let parsed = plain::instance(text, start, 64, &mut names, &mut uses, &mut |_| None);
        let Some(&row) = batch.rows.get(1) else { return (false, parsed.is_some()) };
        if row.buffer_entry().is_some() {
            let mut repairer = Repairer::default();
            let first = row.start(&batch.edit_buffer).unwrap();
            let outcome = repairer.parse(Input { text, last: true }, first, context.rules);
            assert!(outcome == Outcome::Parsed, "{acceleration:?} accepts {record}");
            let mut expected = Findings::new(10);
            repairer.statement.findings.drain(..).for_each(|finding| expected.push(finding));
            assert_eq!(batch.findings.finish(text), expected.finish(text), "{record}");
            return (true, true);
        }
        let parsed = parsed.unwrap_or_else(|| panic!("{acceleration:?} accepts {record}"));
        let type_id = TypeCache::default().number(&text[start..], &names, parsed.complex, &context);
        let first = text.len() - text[start..].trim_ascii_start().len();
        assert_eq!(row, Row::new(parsed.id, first, type_id.unwrap()), "{record}");
        assert!(batch.rows.len() > 2 || batch.uses == uses, "{record}");
        (true, true)
    }
}

/// Every text of up to `most` pieces, between `head` and `tail`.
fn all(head: &str, pieces: &[&str], most: u32, tail: &str) -> impl Iterator<Item = String> {
    let base = pieces.len();
    (0..=most).flat_map(move |len| {
        (0..base.pow(len)).map(move |number| {
            let middle: String = (0..len).map(|at| pieces[number / base.pow(at) % base]).collect();
            format!("{head}{middle}{tail}")
        })
    })
}

/// After a change to the rules, run these tests in a release build with `P21_PIECES=7`.
fn most_pieces() -> u32 {
    std::env::var("P21_PIECES").map_or(3, |most| most.parse().unwrap())
}

#[test]
fn every_short_record_gets_the_verdict_of_the_grammar() {
    let most = most_pieces();
    let tokens = ["(", ")", ",", "B(", "1", "'' ", "=", ";", " "];
    let bytes = ["0", "1", ".", "E", "-", "#", "A", "$", "'", " ", ","];
    let records = all("#1=A(", &tokens, most, ");")
        .chain(all("#1=(A(", &tokens, most, "));"))
        .chain(all("#1=(B", &["B", "1", " ", "(", ")"], most + 2, ");"))
        .chain(all("#1=A(B(", &tokens[..5], most + 1, "));"))
        .chain(all("", &["#1", "=", "A", "(", ")", " "], most + 1, ";"))
        .chain(all("#1=A(", &bytes, most, ");"))
        .chain(all("#1=A(1.", &bytes[..6], most, ");"));
    let (mut comparison, mut accepted) = (Comparison::default(), 0);
    for record in records.filter(|record| !record.starts_with(' ')) {
        let (fast, grammar) = comparison.verdicts(&record);
        // Only nesting inside a typed parameter is left out among these.
        assert!(
            fast || !grammar || record.contains("B(") || record.contains("((((((("),
            "{record}"
        );
        accepted += usize::from(fast);
    }
    assert!(accepted > 100, "{accepted}");
}

const USUAL: [&str; 7] = [
    "#031 =( B(#2) A ( ) );",
    "#12 = A_1 ( 'it''s; (', #3 , ( -1.5E-012 , +2. , 0.E0 ) , .T. , $ , * ) ;",
    "#1=(A()B((1,2),C('x'))\r\nC((((((#123456789012345)))))));",
    "#7=IFCX(L(.A1.),N((1,2,3)),M( ( ) ),(T(1.),T(#2)));",
    "#007=A('\\X2\\00E9\\X0\\',(),((),()),123456789012345,0.12345678901234567890123456789E+99);",
    "#5=A_NAME_THAT_IS_TOO_LONG_FOR_THE_TABLE_OF_THE_KNOWN_NAMES_1234(1);",
    "#1=A(\t'two\nlines'\n);",
];

#[test]
fn usual_records_are_taken_wherever_they_stand() {
    let mut comparison = Comparison::default();
    let long = format!("#1=(A(T('{}'),T(({}1)))B());", "x".repeat(3000), "#1,".repeat(900));
    for record in USUAL {
        (0..150).for_each(|_| assert!(comparison.verdicts(record).0, "{record}"));
    }
    (0..3).for_each(|_| assert!(comparison.verdicts(&long).0));
}

#[test]
fn no_change_of_one_byte_gets_past_it_and_not_the_grammar() {
    let mut comparison = Comparison::default();
    for record in USUAL {
        for at in 0..record.len() {
            let (before, after) = (&record[..at], &record[at + 1..]);
            comparison.verdicts(&format!("{before}{after}"));
            for stray in "\0\n!\"#$'(),-.0;=@E[\\_e\x7F".chars() {
                comparison.verdicts(&format!("{before}{stray}{after}"));
            }
        }
    }
}

#[test]
fn no_few_changes_of_tokens_get_past_it_and_not_the_grammar() {
    let pieces = [
        "(", ")", ",", " ", "  ", "=", ";", "'", "''", "'a'", "A", "B_2", "E", "_", "0", "12", ".",
        "1.", "-", "+", "E5", ".T.", "#", "#3", "$", "*", "A(", "()", "\n", "\\",
    ];
    let short = ["#1=A(1);", "#1=(A()B(C(1)));", "#1=A(B((1.5)),'');", "#1=(A(.T.) B(#2));"];
    let (mut comparison, mut seed) = (Comparison::default(), 1u64);
    let mut below = |end: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (seed >> 33) as usize % end
    };
    for turn in 0..5usize.pow(most_pieces() + 3) {
        let mut record =
            [USUAL[turn / 2 % USUAL.len()], short[turn / 2 % short.len()]][turn % 2].to_owned();
        for _ in 0..=below(4) {
            let at = 1 + below(record.len());
            let end = record.len().min(at + below(3));
            record.replace_range(at..end, pieces.get(below(pieces.len() + 4)).unwrap_or(&""));
        }
        comparison.verdicts(&record);
    }
}

#[test]
fn what_is_too_long_or_out_of_range_is_left_to_the_grammar() {
    let long = |text: &str, count| text.repeat(count);
    let values = [
        long("9", 19),
        format!("#{}", long("9", 20)),
        "1.E100".into(),
        "1.E-000400".into(),
        format!("0.{}1", long("0", 400)),
        format!("1{}2", long(" ", 200)),
        format!("{}(1)", long("A ", 100)),
        format!("T('{}',1)", long("x", 600)),
        format!("T(({}1),1)", long("1,", 300)),
        format!("{}{}", long("(", 70), long(")", 70)),
    ];
    let mut comparison = Comparison::default();
    for record in values.map(|value| format!("#1=A({value});")) {
        (0..90).for_each(|_| assert_eq!(comparison.verdicts(&record), (false, false), "{record}"));
    }
    for record in ["#0=A();", &format!("#1=A('{}');", long("x", 33_000))] {
        assert_eq!(comparison.verdicts(record), (false, false));
    }
}
