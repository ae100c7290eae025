//! What keeps checking quick. The sizes of the model itself are in `model::limits`.

/// A model and the files that it uses, together.
pub const SOURCE_BYTES: usize = 32 << 20;
pub const MODULES: usize = 1_000;
/// Files that use one another in a chain, and likewise rules that apply one another.
pub const CHAIN: usize = 64;
/// Expressions, blocks and the definitions that they name, inside one another.
pub const DEPTH: usize = 1_000;
/// Enough for `DEPTH` and for the parser, in a build without optimisation.
pub const STACK: usize = 128 << 20;
/// Parameters, columns and `let` names that are visible at one place in a block.
pub const LOCALS: usize = 1_000;
pub const PARAMETERS: usize = 64;
pub const TEXT_BYTES: usize = 1_000;
/// Work at compile time: one step is about one operator, or one member of a set.
pub const STEPS: usize = 50_000_000;
/// Rules in the model, counting each person's own.
pub const RULES: usize = 1_000_000;
/// Errors shown, and likewise warnings.
pub const DIAGNOSTICS: usize = 50;
/// Alternatives in one either-or.
pub const ARMS: usize = 64;
/// Tests in one file, and `expect` lines in one test.
pub const TESTS: usize = 1_000;
pub const EXPECTATIONS: usize = 1_000;
