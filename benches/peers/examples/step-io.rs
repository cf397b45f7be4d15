//! step-io's syntax layer: every value, kept in a graph. It has no parallel form.

fn main() {
    peers::run(&["parse"], |task| {
        peers::keep(step_io::parser::parse(&task.file)?);
        Ok(())
    });
}
