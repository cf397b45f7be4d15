//! Reading the JSON Lines form.
