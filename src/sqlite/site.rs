//! What one scalar call in a statement keeps from row to row: its decoded inputs, and their buffers.
//!
//! SQLite keeps *auxiliary data* on an argument for as long as that argument keeps its value, and calls a destructor
//! when it may have changed. A site is *pinned* to an argument by being its auxiliary data, so while a pin lasts, the
//! argument need not even be read. A site pins itself to all its arguments once, and any pin that lasts leads back to
//! it. Whether an input without a pin has changed is found by comparing values.
//!
//! A pin costs an allocation, which would be wasted on every row if all the arguments vary. So the connection keeps
//! the sites too, and a site whose pins do not last tries again ever more rarely.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use super::arguments::{Request, Settings, Signature};
use super::failure::{Failure, Sizes};
use super::held::{Held, SHORT_VALUE};
use super::raw::{Call, Function};
use crate::algo::Budget;
use crate::text::{self, Pair, Purpose, Symbols, Unit, Value};

/// A statement with more calls than this on varying arguments still works, but allocates.
const SITES_PER_CONNECTION: usize = 16;

/// The longest wait between two tries at pinning, in calls. A later statement may inherit the wait.
const LONGEST_WAIT: u32 = 4096;

/// One call's arguments, with the means to work on them.
pub(super) struct Job<'a, 'b> {
    pub inputs: [Value<'a>; 2],
    pub settings: Settings,
    pub pair: &'a mut Pair,
    pub budget: &'a mut Budget<'b>,
    /// The inputs' sizes, as well as they are known, in case the call is refused.
    pub sizes: Sizes,
}

impl<'a, 'b> Job<'a, 'b> {
    #[inline]
    pub fn new(inputs: [Value<'a>; 2], settings: Settings, pair: &'a mut Pair, budget: &'a mut Budget<'b>) -> Self {
        pair.set_options(settings.options);
        let sizes = Sizes { unit: Unit::Bytes, lens: inputs.map(|input| input.bytes.len()), bounds: settings.bounds };
        Self { inputs, settings, pair, budget, sizes }
    }

    /// Decodes the inputs, and lends out their symbols along with the budget.
    #[inline]
    pub fn symbols(&mut self, purpose: Purpose) -> Result<(Symbols<'_>, &mut Budget<'b>), text::Error> {
        self.pair.decode(self.inputs, purpose, self.budget)?;
        let symbols = self.pair.symbols(self.inputs);
        if self.pair.has_exact_lens(purpose) {
            (self.sizes.unit, self.sizes.lens) = (self.pair.unit(), symbols.lens());
        }
        Ok((symbols, self.budget))
    }

    /// The fewest segments, if at most `f`, when the text is a short row that needs no decoding.
    #[inline]
    pub fn screen(&mut self) -> Result<Option<Option<usize>>, text::Error> {
        self.pair.screen_row(self.inputs, self.settings.bounds[0], self.budget)
    }
}

/// What a scalar function does with a job, and with its markers if it takes any.
pub(super) trait Work: FnOnce(&mut Job, &[Value; 2]) -> Result<(), text::Error> {}
impl<F: FnOnce(&mut Job, &[Value; 2]) -> Result<(), text::Error>> Work for F {}

#[derive(Default)]
struct Workspace {
    pair: Pair,
    /// The last inputs, if they were short.
    held: [Held; 2],
    /// Those of the last call.
    settings: Settings,
    is_large: bool,
}

impl Workspace {
    #[inline]
    fn see(&mut self, input: usize, value: Value, budget: &mut Budget) -> Result<(), Failure> {
        if self.held[input].holds(value) {
            return Ok(());
        }
        self.pair.forget(input);
        if value.bytes.len() > SHORT_VALUE {
            self.is_large = true;
            self.held[input].clear();
            return Ok(());
        }
        Ok(self.held[input].set(value, budget)?)
    }
}

#[derive(Default)]
pub(super) struct Site {
    workspace: RefCell<Workspace>,
    /// A bit for each argument that has kept its value since this site was pinned to it.
    pins: Cell<u8>,
    /// Whether every argument after the first is pinned.
    only_text_varies: Cell<bool>,
    /// Calls to go before the next try at pinning, and the length of the wait after that one.
    wait: Cell<u32>,
    next_wait: Cell<u32>,
}

impl Site {
    pub fn pinned_to(&self, argument: usize) {
        self.pins.set(self.pins.get() | 1 << argument);
    }

    pub fn released_from(&self, argument: usize) {
        self.pins.set(self.pins.get() & !(1 << argument));
        if argument > 0 {
            self.only_text_varies.set(false);
        }
        self.free_if_idle();
    }

    /// Whether all of these arguments have kept their values.
    #[inline]
    fn is_pinned(&self, arguments: Range<usize>) -> bool {
        let bits = (1 << arguments.end) - (1 << arguments.start);
        self.pins.get() & bits == bits
    }

    fn free_if_idle(&self) {
        if self.pins.get() == 0
            && let Ok(mut workspace) = self.workspace.try_borrow_mut()
            && workspace.is_large
        {
            *workspace = Workspace::default();
        }
    }

    /// The fewest segments, if at most `f`, when all arguments but the text are constant and the text is a short row.
    ///
    /// This is the whole of a typical `WHERE seg_embed(path, ?, 3)`.
    #[inline(always)]
    pub fn screen(call: &Call) -> Option<Option<usize>> {
        // SQLite finds the newest pin soonest.
        let site = call.pinned(call.len().checked_sub(1)?).filter(|site| site.only_text_varies.get())?;
        let workspace = site.workspace.try_borrow().ok()?;
        let screen = workspace.pair.screen()?;
        screen.min_segments(call.argument(0).bytes_if(screen.takes_blobs())?, workspace.settings.bounds[0])
    }

    /// Reads the arguments, and unless one is NULL, runs `work` on them with all that earlier rows have left.
    #[inline]
    pub fn run(call: &Call, work: impl Work) -> Result<(), Failure> {
        let Function { signature, sites } = call.function();
        if let Some(site) = (0..call.len()).rev().find_map(|argument| call.pinned(argument)) {
            site.next_wait.set(0);
            let request = if site.is_pinned(signature.inputs..call.len()) && !signature.has_markers() {
                Request::with_settings(site.workspace.borrow().settings, call.arguments().take(signature.inputs))
            } else {
                Request::read(signature, call.arguments().map(Some))
            };
            return request?.map_or(Ok(()), |request| site.serve(call, signature, &request, work));
        }
        let Some(request) = Request::read(signature, call.arguments().map(Some))? else { return Ok(()) };
        let site = sites.find(call.site_id());
        let done = site.serve(call, signature, &request, work);
        if done.is_ok() && site.is_due(request.inputs) {
            (0..call.len()).for_each(|argument| call.pin(argument, &site));
            site.only_text_varies.set(site.is_pinned(1..call.len()));
        }
        site.free_if_idle();
        done
    }

    fn serve(&self, call: &Call, signature: &Signature, request: &Request, work: impl Work) -> Result<(), Failure> {
        call.host().metered(request.settings.options, &mut 0, |budget| {
            // A progress handler may run SQL in the middle of a call, but never this call of this statement.
            let workspace = &mut *self.workspace.borrow_mut();
            for input in 0..signature.inputs {
                if !self.is_pinned(input..input + 1) {
                    workspace.see(input, request.inputs[input], budget)?;
                }
            }
            workspace.settings = request.settings;
            let mut job = Job::new(request.inputs, request.settings, &mut workspace.pair, budget);
            work(&mut job, &request.markers).map_err(|error| Failure::explain(error, signature, &job.sizes))
        })
    }

    /// Whether to try pinning now. Beside the decoding of a long value, a wasted pin costs nothing.
    #[inline]
    fn is_due(&self, inputs: [Value; 2]) -> bool {
        if self.wait.get() > 0 && inputs.iter().all(|input| input.bytes.len() <= SHORT_VALUE) {
            self.wait.set(self.wait.get() - 1);
            return false;
        }
        self.wait.set(self.next_wait.get());
        self.next_wait.set((4 * self.next_wait.get() + 1).min(LONGEST_WAIT));
        true
    }
}

/// The sites that a connection has used of late, oldest first.
#[derive(Default)]
pub(super) struct Sites(RefCell<Vec<(usize, Rc<Site>)>>);

impl Sites {
    /// A site that nothing else is using. `id` is only a hint: a later statement may come with the same one.
    #[inline]
    fn find(&self, id: usize) -> Rc<Site> {
        let mut sites = self.0.borrow_mut();
        if let Some((_, site)) = sites.iter().find(|(its_id, site)| *its_id == id && Rc::strong_count(site) == 1) {
            return Rc::clone(site);
        }
        if sites.len() == SITES_PER_CONNECTION {
            sites.remove(0);
        }
        let site = Rc::new(Site::default());
        sites.push((id, Rc::clone(&site)));
        site
    }
}
