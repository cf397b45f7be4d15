//! Finds the variables that have one value in every solution of a set of clauses.
//!
//! Propagation settles most. Each of the rest is then tried with the value that no solution has
//! shown yet, by conflict-driven search. That search repairs the last solution and does not build
//! a new one, so a trial costs only what it disturbs. A general solver would pay for the whole
//! model in each trial, and would not say which clauses settled a variable.

use std::collections::VecDeque;
use std::ops::Not;

/// The steps of search allowed to any problem, and for each literal in it.
pub(super) const BASE_STEPS: usize = 400_000_000;
const STEPS_PER_LITERAL: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Literal(usize);

impl Literal {
    pub(super) fn variable(self) -> usize {
        self.0 / 2
    }

    pub(super) fn is_positive(self) -> bool {
        self.0.is_multiple_of(2)
    }

    fn new(variable: usize, positive: bool) -> Literal {
        Literal(2 * variable + usize::from(!positive))
    }
}

impl Not for Literal {
    type Output = Literal;

    fn not(self) -> Literal {
        Literal(self.0 ^ 1)
    }
}

pub(super) struct Clause {
    pub(super) literals: Vec<Literal>,
    /// For a learned clause, those that it follows from.
    pub(super) parents: Vec<usize>,
    /// How many literals are true, taking unassigned variables from the last solution.
    satisfied: usize,
    /// How many are not assigned false.
    open: usize,
}

#[derive(Clone, Copy, Default)]
struct Variable {
    value: bool,
    last_solution: bool,
    /// How many decisions stood when it was assigned, if it is.
    level: Option<usize>,
    /// The clause that forced it. A decision has none.
    reason: Option<usize>,
    /// Whether a solution has had it false, and true.
    seen: [bool; 2],
    marked: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Solved,
    /// This clause cannot be met.
    Impossible(usize),
    OutOfSteps,
}

#[derive(Default)]
pub(super) struct Solver {
    pub(super) clauses: Vec<Clause>,
    variables: Vec<Variable>,
    /// The clauses that have each literal.
    occurrences: Vec<Vec<usize>>,
    /// The assigned literals, in the order of their assignment.
    trail: Vec<Literal>,
    /// Where each decision is in the trail.
    decisions: Vec<usize>,
    /// Clauses that may have at most one open literal. They go in order,
    /// which keeps explanations short.
    unit: VecDeque<usize>,
    /// Other clauses that may be violated.
    violated: Vec<usize>,
    steps: usize,
    step_limit: usize,
}

impl Solver {
    pub(super) fn variable(&mut self) -> Literal {
        self.variables.push(Variable::default());
        self.occurrences.extend([Vec::new(), Vec::new()]);
        Literal::new(self.variables.len() - 1, true)
    }

    /// Adds a clause, in which no literal may stand twice. Search tries its literals in order.
    pub(super) fn require(&mut self, literals: Vec<Literal>) {
        self.step_limit += STEPS_PER_LITERAL * literals.len();
        self.add(literals, Vec::new());
    }

    /// Settles what can be settled of the first `count` variables.
    pub(super) fn settle(&mut self, count: usize, base_steps: usize) -> Outcome {
        self.step_limit += base_steps;
        let mut outcome = self.search(None);
        self.variables.iter_mut().for_each(|it| it.seen[usize::from(it.value)] = true);
        // If the steps run out, what must be true matters more than what cannot be.
        let (held, others): (Vec<_>, Vec<_>) = (0..count).partition(|&at| self.variables[at].value);
        for at in held.into_iter().chain(others) {
            let Variable { level, seen, .. } = self.variables[at];
            if outcome == Outcome::Solved && level.is_none() && seen != [true; 2] {
                outcome = self.search(Some(Literal::new(at, seen[0])));
            }
        }
        self.undo(0);
        outcome
    }

    /// What is settled, in the order found, each with the clause that forced it.
    pub(super) fn settled(&self) -> impl Iterator<Item = (Literal, usize)> {
        self.trail.iter().filter_map(|&it| Some((it, self.variables[it.variable()].reason?)))
    }

    fn add(&mut self, literals: Vec<Literal>, parents: Vec<usize>) -> usize {
        let number = self.clauses.len();
        literals.iter().for_each(|literal| self.occurrences[literal.0].push(number));
        let satisfied = literals.iter().filter(|&&it| self.is_true(it)).count();
        let open = literals.iter().filter(|&&it| self.is_open(it)).count();
        self.clauses.push(Clause { literals, parents, satisfied, open });
        self.queue_if_due(number);
        number
    }

    fn is_true(&self, literal: Literal) -> bool {
        self.variables[literal.variable()].value == literal.is_positive()
    }

    fn level(&self, literal: Literal) -> Option<usize> {
        self.variables[literal.variable()].level
    }

    fn is_open(&self, literal: Literal) -> bool {
        self.level(literal).is_none() || self.is_true(literal)
    }

    /// Whether a clause needs attention. Before any decision, one that the last solution happens
    /// to satisfy may still settle a variable.
    fn is_due(&self, clause: usize) -> bool {
        let Clause { satisfied, open, .. } = self.clauses[clause];
        satisfied == 0 || (open == 1 && self.decisions.is_empty())
    }

    fn queue_if_due(&mut self, clause: usize) {
        match self.clauses[clause].open {
            _ if !self.is_due(clause) => {}
            0 | 1 => self.unit.push_back(clause),
            _ => self.violated.push(clause),
        }
    }

    /// Changes each clause that has the literal, and queues it if `requeue`.
    fn update_clauses(&mut self, literal: Literal, requeue: bool, change: impl Fn(&mut Clause)) {
        self.steps += 1 + self.occurrences[literal.0].len();
        for at in 0..self.occurrences[literal.0].len() {
            let clause = self.occurrences[literal.0][at];
            change(&mut self.clauses[clause]);
            if requeue {
                self.queue_if_due(clause);
            }
        }
    }

    fn make_true(&mut self, literal: Literal) {
        if !self.is_true(literal) {
            self.variables[literal.variable()].value = literal.is_positive();
            self.update_clauses(literal, false, |clause| clause.satisfied += 1);
            self.update_clauses(!literal, true, |clause| clause.satisfied -= 1);
        }
    }

    fn assign(&mut self, literal: Literal, reason: Option<usize>) {
        if reason.is_none() {
            self.decisions.push(self.trail.len());
        }
        let variable = &mut self.variables[literal.variable()];
        (variable.level, variable.reason) = (Some(self.decisions.len()), reason);
        self.trail.push(literal);
        self.make_true(literal);
        self.update_clauses(!literal, true, |clause| clause.open -= 1);
    }

    /// Takes back all but the first `level` decisions.
    fn undo(&mut self, level: usize) {
        let Some(&start) = self.decisions.get(level) else { return };
        for literal in self.trail.split_off(start) {
            let variable = &mut self.variables[literal.variable()];
            variable.level = None;
            let last_solution = Literal::new(literal.variable(), variable.last_solution);
            self.update_clauses(!literal, false, |clause| clause.open += 1);
            self.make_true(last_solution);
        }
        self.decisions.truncate(level);
    }

    fn first_open(&mut self, clause: usize) -> Option<Literal> {
        let literals = &self.clauses[clause].literals;
        let at = literals.iter().position(|&literal| self.is_open(literal));
        self.steps += at.unwrap_or(literals.len());
        at.map(|at| literals[at])
    }

    /// Reaches a solution: one with `wanted`, unless it learns that there is none.
    fn search(&mut self, wanted: Option<Literal>) -> Outcome {
        loop {
            let unmet = wanted.filter(|&literal| self.level(literal).is_none());
            if let Some(clause) = self.unit.pop_front() {
                if self.clauses[clause].open > 1 {
                    self.queue_if_due(clause);
                } else if self.is_due(clause) {
                    match self.first_open(clause) {
                        Some(only) if self.level(only).is_none() => self.assign(only, Some(clause)),
                        Some(_) => {}
                        None if self.learn(clause) => {}
                        None => return Outcome::Impossible(clause),
                    }
                }
            } else if self.steps > self.step_limit {
                return Outcome::OutOfSteps;
            } else if let Some(literal) = unmet {
                self.assign(literal, None);
            } else if let Some(clause) = self.violated.pop() {
                if self.clauses[clause].open <= 1 {
                    self.queue_if_due(clause);
                } else if self.is_due(clause)
                    && let Some(literal) = self.first_open(clause)
                {
                    self.assign(literal, None);
                }
            } else {
                break;
            }
        }
        for literal in &self.trail[self.decisions.first().copied().unwrap_or(self.trail.len())..] {
            let variable = &mut self.variables[literal.variable()];
            variable.last_solution = variable.value;
            variable.seen[usize::from(variable.value)] = true;
        }
        self.undo(0);
        Outcome::Solved
    }

    /// Learns from a clause whose literals are all false, at the first unique implication point.
    /// It fails if no decision is to blame.
    fn learn(&mut self, conflict: usize) -> bool {
        let levels = self.clauses[conflict].literals.iter().filter_map(|&it| self.level(it));
        let level = levels.max().unwrap_or(0);
        if level == 0 {
            return false;
        }
        self.undo(level);
        let (mut learned, mut parents, mut marked) = (Vec::new(), vec![conflict], Vec::new());
        let (mut pending, mut at) = (0, self.trail.len());
        let point = loop {
            let clause = &self.clauses[parents[parents.len() - 1]];
            self.steps += clause.literals.len();
            for &literal in &clause.literals {
                let variable = &mut self.variables[literal.variable()];
                if variable.level != Some(0) && !std::mem::replace(&mut variable.marked, true) {
                    marked.push(literal.variable());
                    if variable.level == Some(level) { pending += 1 } else { learned.push(literal) }
                }
            }
            at -= 1;
            while !self.variables[self.trail[at].variable()].marked {
                at -= 1;
            }
            pending -= 1;
            match self.variables[self.trail[at].variable()].reason {
                Some(reason) if pending > 0 => parents.push(reason),
                _ => break !self.trail[at],
            }
        };
        marked.into_iter().for_each(|variable| self.variables[variable].marked = false);
        self.undo(learned.iter().filter_map(|&it| self.level(it)).max().unwrap_or(0));
        learned.push(point);
        let clause = self.add(learned, parents);
        self.assign(point, Some(clause));
        self.queue_if_due(conflict);
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// If the first variable holds, there is one pigeon more than there are holes.
    fn pigeons(holes: usize) -> (Solver, Literal) {
        let mut solver = Solver::default();
        let crowded = solver.variable();
        let seats: Vec<Vec<_>> =
            (0..=holes).map(|_| (0..holes).map(|_| solver.variable()).collect()).collect();
        for (pigeon, own) in seats.iter().enumerate() {
            solver.require([own, &[!crowded][..]].concat());
            for (&one, &other) in seats[..pigeon].iter().flat_map(|it| it.iter().zip(own)) {
                solver.require(vec![!one, !other]);
            }
        }
        (solver, crowded)
    }

    #[test]
    fn a_hard_case_is_settled_or_given_up_but_never_guessed() {
        let (mut solver, crowded) = pigeons(5);
        assert_eq!(solver.settle(31, BASE_STEPS), Outcome::Solved);
        assert_eq!(solver.settled().map(|it| it.0).collect::<Vec<_>>(), [!crowded]);

        let (mut solver, _) = pigeons(14);
        assert_eq!(solver.settle(1, 0), Outcome::OutOfSteps);
        assert_eq!(solver.settled().count(), 0);
    }
}
