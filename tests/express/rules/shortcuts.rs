//! Rules that are quadratic or worse as written keep to a linear budget, and keep their meaning.

use part21::express::{Report, RuleOptions};
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{check, check_with, faults, left_out};

const GRAPH: &str = "
    ENTITY zone; size : INTEGER; INVERSE nodes : SET OF node FOR home; END_ENTITY;
    ENTITY node; home : OPTIONAL zone; next : SET OF node; END_ENTITY;
    FUNCTION reached(from_node : node; visited : SET OF node) : SET OF node;
        LOCAL all : SET OF node := []; seen : SET OF node := visited + from_node; END_LOCAL;
        REPEAT i := 1 TO HIINDEX(from_node.next);
            IF NOT (from_node.next[i] IN <seen>) THEN
                all := all + from_node.next[i] + reached(from_node.next[i], seen);
            END_IF;
        END_REPEAT;
        RETURN (all);
    END_FUNCTION;
    FUNCTION borders(n : node; z : zone) : BOOLEAN;
        RETURN (SIZEOF(n.next * <z>.nodes) > 0);
    END_FUNCTION;";

/// The schema with `rules`. Wrapping what is in `<...>` in NVL hides it from every shortcut.
fn graph(rules: &str, has_shortcuts: bool) -> String {
    ["seen", "z", "m"].iter().fold(format!("{GRAPH} {rules}"), |text, name| {
        let with = if has_shortcuts { (*name).to_owned() } else { format!("NVL({name}, ?)") };
        text.replace(&format!("<{name}>"), &with)
    })
}

fn within(steps: u64, body: &str, data: &str) -> Report {
    check_with(body, data, &RuleOptions::new().max_steps(steps))
}

/// Holds that a rule is false within the budget, and without shortcuts runs out of it.
fn assert_is_linear(rule: &str, data: &str, steps: u64) {
    let rule = format!("RULE r FOR (node, zone); WHERE w : {rule}; END_RULE;");
    assert_eq!(faults(&within(steps, &graph(&rule, true), data)), ["0 r.w"], "{rule}");
    assert_eq!(left_out(&within(steps, &graph(&rule, false), data)).len(), 1, "{rule}");
}

#[test]
fn pairs_of_two_large_sets_are_not_all_tried() {
    let node =
        |at| format!("#{at}=NODE(#{},(#{}));#{}=ZONE({at});", at + 500, at % 500 + 1, at + 500);
    let data: String = (1..=500).map(node).collect();
    for inner in [
        "QUERY(z <* zone | borders(n, z) AND (z.size > 0))",
        "QUERY(z <* zone | n IN <z>.nodes)",
        "QUERY(z <* zone | <z> :=: n.home)",
        "QUERY(z <* zone | <z>.size = n.home.size)",
        "QUERY(m <* node | <m> IN n.next)",
        "QUERY(m <* node | n.home :=: <m>.home)",
    ] {
        assert_is_linear(
            &format!("SIZEOF(QUERY(n <* node | SIZEOF({inner}) = 1)) <> 500"),
            &data,
            80_000,
        );
    }
}

#[test]
fn a_search_visits_each_node_once_and_not_each_path() {
    let layer = |at| format!("#{at}=NODE($,(#{},#{}));", (at / 2 + 1) * 2, (at / 2 + 1) * 2 + 1);
    let data = (2..80).map(layer).collect::<String>() + "#80=NODE($,()); #81=NODE($,());";
    assert_is_linear("SIZEOF(reached(node[1], [])) <> 78", &data, 100_000);
}

#[test]
fn a_set_grows_in_place_and_what_a_query_does_not_change_is_evaluated_once() {
    let rules = "RULE r FOR (node); LOCAL all : SET OF node := []; END_LOCAL;
        REPEAT i := 1 TO SIZEOF(node); all := all + node[i]; END_REPEAT;
        WHERE w : SIZEOF(QUERY(n <* all | n IN QUERY(k <* node | NOT EXISTS(k.home)))) <> 2000; END_RULE;";
    let data: String = (1..=2000).map(|id| format!("#{id}=NODE($,());")).collect();
    assert_eq!(faults(&within(60_000, &graph(rules, true), &data)), ["0 r.w"]);
}

proptest! {
    #![proptest_config(Config {
        cases: 40, rng_seed: RngSeed::Fixed(15), failure_persistence: None, ..Config::default()
    })]

    #[test]
    fn shortcuts_change_no_result(
        nodes in vec((0..10usize, btree_set(1..=10usize, 0..3)), 10)
    ) {
        let mut data: String = (1..10).map(|at| format!("#{}=ZONE({});", 20 + at, at % 3)).collect();
        for ((home, next), id) in nodes.iter().zip(1..) {
            let home = if *home == 0 { "$".to_owned() } else { format!("#{}", 20 + home) };
            let next: Vec<_> = next.iter().map(|to| format!("#{to}")).collect();
            data += &format!("#{id}=NODE({home},({}));", next.join(","));
        }
        let values = [
            "reached(n, [])",
            "reached(n, [node[3], node[5]])",
            "QUERY(z <* zone | borders(n, z))",
            "QUERY(z <* zone | NOT borders(n, z) AND (z.size > 0))",
            "QUERY(z <* zone | <z>.size = n.home.size)",
            "QUERY(m <* node | NOT (<m>.home :=: n.home))",
            "QUERY(m <* node | ((<m>.home :=: n.home) = UNKNOWN) OR (n IN <m>.next))",
            "QUERY(m <* node | <m>.home IN [n.home, zone[1]])",
        ];
        let derived = values.iter().zip(0..).map(|(it, at)| format!("v{at} : GENERIC := {it};"));
        let clauses = (0..values.len()).map(|at| format!("EXISTS(v{at}) AND FALSE;"));
        let (derived, clauses) = (derived.collect::<String>(), clauses.collect::<String>());
        let rules = format!("ENTITY view; n : node; DERIVE {derived} WHERE {clauses} END_ENTITY;");
        data.extend((1..=10).map(|id| format!("#{}=VIEW(#{id});", 40 + id)));
        let [fast, slow] = [true, false].map(|it| check(&graph(&rules, it), &data));
        prop_assert_eq!(faults(&fast).len(), 10 * values.len());
        prop_assert_eq!(fast.diagnostics(), slow.diagnostics());
    }
}

#[test]
fn threads_change_no_result() {
    let body = "ENTITY a; v : INTEGER; WHERE odd : ODD(v); costly : f(v) > 0; END_ENTITY;
        FUNCTION f(n : INTEGER) : INTEGER; IF n MOD 5000 = 0 THEN RETURN (0); END_IF;
        RETURN (f(n - 1) + 1); END_FUNCTION;";
    let data: String = (1..=18_000).map(|id| format!("#{id}=A({id});")).collect();
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| within(2000, body, &data))
    });
    assert_eq!(one.diagnostics(), three.diagnostics());
    assert_eq!(left_out(&one), left_out(&three));
    assert_eq!((one.rules().unwrap().violated()[0].count(), left_out(&one).len()), (9000, 1));
}
