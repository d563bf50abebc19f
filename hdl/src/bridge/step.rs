// The derive needs rust-hdl's own `ToBits`, which `parts` shadows.
use rust_hdl_core::prelude::*;

/// Where the executor is in a request.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub(super) enum Step {
    /// Repeat the request's header as the reply's.
    Header,
    Payload,
    OfferWord,
    SelectRegister,
    AccessRegister,
    AwaitResult,
    SendWord,
    Close,
}
