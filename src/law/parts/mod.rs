//! The list of all parts. A new part needs a file in this folder, and a line in each item of this file.

mod brownian;
mod normal_jumps;
mod normal_tempered;
mod side;

pub(crate) use brownian::{Brownian, BrownianCumulant};
pub(crate) use normal_jumps::NormalJumps;
pub(crate) use normal_tempered::{NormalTempered, NormalTemperedCumulant};
pub(crate) use side::{Side, SideCumulant, SideKind};

/// One of the parts. The type parameters let the one enum hold either of a part's two structs.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum OneOf<S, B, T, J> {
    Side(S),
    Brownian(B),
    NormalTempered(T),
    NormalJumps(J),
}

/// The parameters of any part.
pub(crate) type Part<N> = OneOf<Side<N>, Brownian<N>, NormalTempered<N>, NormalJumps<N>>;
/// The reduced cumulant of any part.
pub(crate) type PartCumulant<S> =
    OneOf<SideCumulant<S>, BrownianCumulant<S>, NormalTemperedCumulant<S>, NormalJumps<S>>;

/// Evaluates `$body` with `$part` as the struct inside `$one_of`. If a name `$wrap` is given, the body can call it to
/// put another of that part's structs into the enum.
macro_rules! with_part {
    ($one_of:expr, $part:ident $(, $wrap:ident)? => $body:expr) => {
        match $one_of {
            OneOf::Side($part) => {
                $(let $wrap = OneOf::Side;)?
                $body
            }
            OneOf::Brownian($part) => {
                $(let $wrap = OneOf::Brownian;)?
                $body
            }
            OneOf::NormalTempered($part) => {
                $(let $wrap = OneOf::NormalTempered;)?
                $body
            }
            OneOf::NormalJumps($part) => {
                $(let $wrap = OneOf::NormalJumps;)?
                $body
            }
        }
    };
}

pub(super) use with_part;
