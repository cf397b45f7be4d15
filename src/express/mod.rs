//! EXPRESS schemas, and checking a document against one.
