//! What one scalar call in a statement keeps from row to row: its decoded inputs, and their buffers.
//!
//! SQLite keeps *auxiliary data* on an argument for as long as that argument keeps its value, and calls a destructor
//! when it may have changed. A cache is *pinned* to an argument by being its auxiliary data, so while a pin lasts, the
//! argument need not even be read. A cache pins itself to all its arguments once, and any pin that lasts leads back to
//! it. Whether an input without a pin has changed is found by comparing values.
//!
//! A pin costs an allocation, which would be wasted on every row if all the arguments vary. So the function keeps
//! the caches too, and a cache whose pins do not last tries again ever more rarely.

use std::cell::{Cell, RefCell};
use std::ops::{Range, RangeInclusive};
use std::rc::Rc;

use super::arguments::{Request, Settings};
use super::job::{Job, Workspace};
use super::meter::metered;
use super::owned_value::{OwnedValue, SHORT_VALUE};
use super::raw::{self, Body, Failure, Pinned, Registry};
use super::signature::Signature;
use crate::algo::Budget;
use crate::text::{self, Pair, Value};

/// A statement with more calls than this of one function, on varying arguments, still works, but allocates.
const CACHES_PER_FUNCTION: usize = 16;

/// The longest wait between two tries at pinning, in calls. A later statement may inherit the wait.
const LONGEST_WAIT: u32 = 4096;

/// A running call of a scalar function that keeps a `W` from row to row.
pub(super) type Call<'a, W = Pair> = raw::Call<'a, Function<W>>;

/// What a connection holds for a scalar function.
pub(super) struct Function<W> {
    signature: Signature,
    recent: Rc<RecentCaches<W>>,
}

impl<W> Clone for Function<W> {
    fn clone(&self) -> Self {
        Self { signature: self.signature, recent: Rc::clone(&self.recent) }
    }
}

impl<W: Workspace> raw::Function for Function<W> {
    type Pinned = CallCache<W>;

    fn name(&self) -> &'static str {
        self.signature.name
    }

    fn argument_counts(&self) -> RangeInclusive<usize> {
        self.signature.required..=self.signature.params.len()
    }
}

impl Registry<'_> {
    /// Adds a function whose result depends on its arguments alone, so that an index may store it.
    pub(super) fn scalar<W: Workspace>(
        &mut self,
        signature: Signature,
        body: impl Body<Function<W>>,
    ) -> Result<(), Failure> {
        self.define(&Function { signature, recent: Rc::default() }, true, body)
    }

    /// Adds a function whose result may differ from one machine or release to another.
    pub(super) fn volatile_scalar<W: Workspace>(
        &mut self,
        signature: Signature,
        body: impl Body<Function<W>>,
    ) -> Result<(), Failure> {
        self.define(&Function { signature, recent: Rc::default() }, false, body)
    }
}

/// What a scalar function does with a job, and with its markers if it takes any.
pub(super) trait Work<W>: FnOnce(&mut Job<W>, &[Value; 2]) -> Result<(), text::Error> {}
impl<W, F: FnOnce(&mut Job<W>, &[Value; 2]) -> Result<(), text::Error>> Work<W> for F {}

/// Reads the arguments, and unless one is NULL, runs `work` on them.
pub(super) fn run_uncached(call: &Call<()>, work: impl Work<()>) -> Result<(), Failure> {
    let signature = &call.function().signature;
    let Some(request) = Request::read(signature, call.arguments().map(Some))? else { return Ok(()) };
    metered(call.host(), request.settings.options, &mut 0, |budget| {
        let nothing = &mut ();
        let mut job = Job::new(call.host(), request.inputs, request.settings, nothing, budget);
        work(&mut job, &request.markers).map_err(|error| Failure::explain(error, signature, &job.sizes))
    })
}

#[derive(Default)]
struct Contents<W> {
    workspace: W,
    /// The last inputs, if they were short.
    inputs: [OwnedValue; 2],
    /// Those of the last call.
    settings: Settings,
    is_large: bool,
}

impl<W: Workspace> Contents<W> {
    #[inline]
    fn see(&mut self, input: usize, value: Value, budget: &mut Budget) -> Result<(), Failure> {
        if self.inputs[input].holds(value) {
            return Ok(());
        }
        self.workspace.forget(input);
        if value.bytes.len() > SHORT_VALUE {
            self.is_large = true;
            self.inputs[input].clear();
            return Ok(());
        }
        Ok(self.inputs[input].set(value, budget)?)
    }
}

#[derive(Default)]
pub(super) struct CallCache<W> {
    contents: RefCell<Contents<W>>,
    /// A bit for each argument that has kept its value since this cache was pinned to it.
    pins: Cell<u8>,
    /// Whether every argument after the first is pinned.
    only_text_varies: Cell<bool>,
    /// Calls to go before the next try at pinning, and the length of the wait after that one.
    wait: Cell<u32>,
    next_wait: Cell<u32>,
}

impl<W: Workspace> Pinned for CallCache<W> {
    fn pinned_to(&self, argument: usize) {
        self.pins.set(self.pins.get() | 1 << argument);
    }

    fn released_from(&self, argument: usize) {
        self.pins.set(self.pins.get() & !(1 << argument));
        if argument > 0 {
            self.only_text_varies.set(false);
        }
        self.free_if_idle();
    }
}

impl<W: Workspace> CallCache<W> {
    /// Whether all of these arguments have kept their values.
    #[inline]
    fn is_pinned(&self, arguments: Range<usize>) -> bool {
        let bits = (1 << arguments.end) - (1 << arguments.start);
        self.pins.get() & bits == bits
    }

    fn free_if_idle(&self) {
        if self.pins.get() == 0
            && let Ok(mut contents) = self.contents.try_borrow_mut()
            && contents.is_large
        {
            *contents = Contents::default();
        }
    }

    /// If all arguments but the first are those of an earlier row, lends what that row left. No argument is read.
    ///
    /// This is the whole of a typical `WHERE seg_embed(path, ?, 3)`. The workspace is not told of the new text, so
    /// `shortcut` must neither use nor change what it knows of input 0.
    #[inline(always)]
    pub fn when_only_text_varies<T>(
        call: &Call<W>,
        shortcut: impl FnOnce(&mut W, &Settings) -> Option<T>,
    ) -> Option<T> {
        // SQLite finds the newest pin soonest.
        let cache = call.pinned(call.len().checked_sub(1)?).filter(|cache| cache.only_text_varies.get())?;
        let Contents { workspace, settings, .. } = &mut *cache.contents.try_borrow_mut().ok()?;
        shortcut(workspace, settings)
    }

    /// Asks each other call of this function whose latest inputs and options were those of `job`.
    ///
    /// SQLite works out an expression anew at each place where it stands, as in `WHERE` and then `ORDER BY`.
    pub fn ask_twins<T>(call: &Call<W>, job: &Job<W>, ask: impl Fn(&W) -> Option<T>) -> Option<T> {
        call.function().recent.0.borrow().iter().rev().find_map(|(_, cache)| {
            let twin = cache.contents.try_borrow().ok()?;
            let has_inputs = twin.inputs.iter().zip(job.inputs).all(|(own, input)| own.holds(input));
            if has_inputs && twin.settings.options == job.settings.options { ask(&twin.workspace) } else { None }
        })
    }

    /// Reads the arguments, and unless one is NULL, runs `work` on them with all that earlier rows have left.
    #[inline]
    pub fn run(call: &Call<W>, work: impl Work<W>) -> Result<(), Failure> {
        let Function { signature, recent } = call.function();
        if let Some(cache) = (0..call.len()).rev().find_map(|argument| call.pinned(argument)) {
            cache.next_wait.set(0);
            let request = if cache.is_pinned(signature.inputs..call.len()) && !signature.has_markers() {
                Request::with_settings(cache.contents.borrow().settings, call.arguments().take(signature.inputs))
            } else {
                Request::read(signature, call.arguments().map(Some))
            };
            return request?.map_or(Ok(()), |request| cache.serve(call, signature, &request, work));
        }
        let Some(request) = Request::read(signature, call.arguments().map(Some))? else { return Ok(()) };
        let cache = recent.find(call.id());
        let done = cache.serve(call, signature, &request, work);
        if done.is_ok() && cache.is_due(request.inputs) {
            (0..call.len()).for_each(|argument| call.pin(argument, &cache));
            cache.only_text_varies.set(cache.is_pinned(1..call.len()));
        }
        cache.free_if_idle();
        done
    }

    fn serve(
        &self,
        call: &Call<W>,
        signature: &Signature,
        request: &Request,
        work: impl Work<W>,
    ) -> Result<(), Failure> {
        let host = call.host();
        metered(host, request.settings.options, &mut 0, |budget| {
            // A progress handler may run SQL in the middle of a call, but never this call of this statement.
            let contents = &mut *self.contents.borrow_mut();
            for input in 0..signature.inputs {
                if !self.is_pinned(input..input + 1) {
                    contents.see(input, request.inputs[input], budget)?;
                }
            }
            contents.settings = request.settings;
            let mut job = Job::new(host, request.inputs, request.settings, &mut contents.workspace, budget);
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

/// The caches that a function has used of late, oldest first.
#[derive(Default)]
struct RecentCaches<W>(RefCell<Vec<(usize, Rc<CallCache<W>>)>>);

impl<W: Workspace> RecentCaches<W> {
    /// A cache that nothing else is using. `id` is only a hint: a later statement may come with the same one.
    #[inline]
    fn find(&self, id: usize) -> Rc<CallCache<W>> {
        let mut caches = self.0.borrow_mut();
        if let Some((_, cache)) = caches.iter().find(|(its_id, cache)| *its_id == id && Rc::strong_count(cache) == 1) {
            return Rc::clone(cache);
        }
        if caches.len() == CACHES_PER_FUNCTION {
            caches.remove(0);
        }
        let cache = Rc::new(CallCache::default());
        caches.push((id, Rc::clone(&cache)));
        cache
    }
}
