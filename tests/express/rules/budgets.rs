//! A schema that never ends, or grows without end, is stopped and named.

use part21::express::RuleOptions;

use super::{check, check_with, faults, left_out};

/// Why a rule that calls a function with these statements is not evaluated.
fn reason(statements: &str) -> String {
    let body = format!(
        "ENTITY box; it : GENERIC; END_ENTITY;
         ENTITY a; WHERE endless : f(0); broken : FALSE; END_ENTITY;
         FUNCTION f(n : INTEGER) : BOOLEAN; LOCAL x : GENERIC := [1]; t : STRING := 'a'; END_LOCAL;
         {statements} END_FUNCTION;"
    );
    let report = check_with(&body, "#1=A();", &RuleOptions::new().max_steps(3_000_000));
    assert_eq!(faults(&report), ["1 a.broken", "1 rule-not-evaluated"], "{statements}");
    left_out(&report).concat()
}

#[test]
fn each_budget_has_its_message() {
    for (statements, words) in [
        ("REPEAT; x := [0 : 1000]; END_REPEAT;", "it takes more than 3000000 steps"),
        ("RETURN (f(n + 1));", "its calls nest more than 10000 deep"),
        ("RETURN (f(n));", "its calls nest"),
        ("x := [0 : 9999999999999];", "an aggregate or string grows past"),
        ("REPEAT; t := t + t; END_REPEAT;", "an aggregate or string grows past"),
        ("REPEAT; x := [x]; END_REPEAT;", "a value nests more than 256 deep"),
        ("REPEAT; x[1] := x; END_REPEAT;", "a value nests"),
        ("REPEAT; x := box(x); END_REPEAT;", "a value nests"),
    ] {
        let reason = reason(statements);
        assert!(reason.starts_with(&format!("a.endless x1: {words}")), "{statements}: {reason}");
    }
}

#[test]
fn comparing_shared_values_is_paid_for() {
    let body = "ENTITY a; WHERE w : f(1) = f(2); END_ENTITY;
        FUNCTION f(n : INTEGER) : GENERIC; LOCAL x : GENERIC := 1; END_LOCAL;
        REPEAT i := 1 TO 99; x := [x, x]; END_REPEAT; RETURN (x); END_FUNCTION;";
    let report = check_with(body, "#1=A();", &RuleOptions::new().max_steps(10_000));
    assert_eq!(left_out(&report), ["a.w x1: it takes more than 10000 steps"]);
}

#[test]
fn an_endless_rule_is_not_run_again_for_every_instance() {
    let body = "ENTITY a; WHERE w : f(SELF); END_ENTITY;
        FUNCTION f(x : a) : BOOLEAN; REPEAT; END_REPEAT; END_FUNCTION;";
    let data: String = (1..=5000).map(|id| format!("#{id}=A();")).collect();
    let report = check_with(body, &data, &RuleOptions::new().max_steps(1_000_000));
    assert_eq!(left_out(&report), ["a.w x5000: it takes more than 1000000 steps"]);
    assert!(report.is_ok() && !report.strict().is_ok());
}

#[test]
fn a_rule_that_is_endless_for_one_instance_still_judges_the_others() {
    let body = "ENTITY a; n : INTEGER; WHERE w : f(n); END_ENTITY;
        FUNCTION f(n : INTEGER) : BOOLEAN;
            REPEAT WHILE n = 0; END_REPEAT; RETURN (n > 0);
        END_FUNCTION;";
    let data = "#1=A(0); #2=A(1); #3=A(-1); #4=A(0);";
    let report = check_with(body, data, &RuleOptions::new().max_steps(100_000));
    assert_eq!(faults(&report), ["1 rule-not-evaluated", "3 a.w"]);
    assert_eq!(left_out(&report), ["a.w x2: it takes more than 100000 steps"]);
}

#[test]
fn long_chains_of_references_need_no_stack() {
    let body = "ENTITY link; next : OPTIONAL link; DERIVE length : INTEGER := NVL(next.length, 0) + 1;
        WHERE short : length < 9000; END_ENTITY;
        RULE unlike FOR (link); WHERE w : link[1] :<>: link[2]; v : EXISTS(link[1] = link[2]); END_RULE;";
    let data: String = (1..9000).map(|id| format!("#{id}=LINK(#{});", id + 1)).collect();
    assert_eq!(faults(&check(body, &(data + "#9000=LINK($);"))), ["1 link.short"]);
    let circle = check(body, "#1=LINK(#2); #2=LINK(#1);");
    assert_eq!(left_out(&circle), ["link.short x2: its calls nest more than 10000 deep"]);
}

#[test]
fn text_may_be_long_but_not_deep() {
    let (deep, long) = (5000, " + 1".repeat(5000));
    let body = format!(
        "ENTITY a; l : ARRAY [SIZEOF(l) : 9] OF INTEGER;
         WHERE long : 0{long} = 0; any : FALSE{}; deep : {}TRUE; ifs : f; END_ENTITY;
         FUNCTION f : BOOLEAN; {} RETURN (FALSE); {} END_FUNCTION;",
        " OR FALSE".repeat(deep),
        "NOT ".repeat(deep),
        "IF TRUE THEN ".repeat(deep),
        "END_IF; ".repeat(deep),
    );
    let report = check(&body, "#1=A((1));");
    assert_eq!(faults(&report)[..2], ["1 a.long", "1 a.any"]);
    let nests = "x1: the schema's text nests more than 200 deep";
    let left = left_out(&report);
    assert_eq!(left[..2], [format!("a.deep {nests}"), format!("a.ifs {nests}")]);
    assert!(left[2].starts_with("a.l x1") && left[2].contains("depend on itself"), "{left:?}");
}
