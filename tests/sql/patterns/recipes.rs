//! The funnel recipe on other logs, against trying every choice of events.

use std::collections::BTreeMap;
use std::fs;

use fastrand::Rng;

use crate::support::{Db, Shell, repository};

const ACTIONS: [&str; 5] = ["view", "cart", "pay", "help", "search"];
const STEPS: usize = 3;
const MAX_GAP: usize = 2;
const MAX_SECONDS: usize = 600;

/// A time and an action, which sort as the recipe orders them.
type Event = (usize, usize);

fn recipe_on(rows: &[String]) -> String {
    let recipe = fs::read_to_string(repository().join("sql/funnel.sql")).unwrap();
    let own_rows =
        format!(".mode list\n.headers off\nDELETE FROM event; INSERT INTO event VALUES {};\n", rows.join(","));
    recipe.replacen("CREATE TABLE funnel", &(own_rows + "CREATE TABLE funnel"), 1)
}

/// The first and last event of every way through the first `steps` steps.
fn passes(events: &[Event], steps: usize, max_gap: usize, max_seconds: usize) -> Vec<(usize, usize)> {
    let doing = |step| (0..events.len()).filter(move |&at| events[at].1 == step);
    let mut passes: Vec<_> = doing(0).map(|at| (at, at)).collect();
    for step in 1..steps {
        let longer = |&(first, last): &(usize, usize)| {
            doing(step).filter(move |&at| at > last && at - last - 1 <= max_gap).map(move |at| (first, at))
        };
        passes = passes.iter().flat_map(longer).collect();
    }
    passes.retain(|&(first, last)| events[last].0 - events[first].0 <= max_seconds);
    passes
}

/// The most of `passes` that do not overlap.
fn most_apart(passes: &[(usize, usize)], events: usize) -> usize {
    let mut most = vec![0; events + 1];
    for at in 0..events {
        most[at + 1] =
            passes.iter().filter(|pass| pass.1 == at).map(|pass| most[pass.0] + 1).fold(most[at], usize::max);
    }
    most[events]
}

/// What the recipe should print, and how many visitors have a pass that is too late.
fn expected(journeys: &[Vec<Event>]) -> (String, usize) {
    let (any, mut right, mut late) = (usize::MAX, String::new(), 0);
    for step in 1..=STEPS {
        let [reached, within_gap, in_time] =
            [(any, any), (MAX_GAP, any), (MAX_GAP, MAX_SECONDS)].map(|(gap, seconds)| {
                journeys.iter().filter(|events| !passes(events, step, gap, seconds).is_empty()).count()
            });
        right += &format!("{step}|{}|{reached}|{within_gap}|{in_time}\n", ACTIONS[step - 1]);
    }
    for (visitor, events) in journeys.iter().enumerate() {
        let [all, in_time] =
            [any, MAX_SECONDS].map(|seconds| most_apart(&passes(events, STEPS, MAX_GAP, seconds), events.len()));
        if all > 0 {
            right += &format!("{visitor}|{all}|{in_time}\n");
            late += usize::from(in_time < all);
        }
    }
    (right, late)
}

#[test]
fn the_funnel_counts_right_whatever_the_order_of_the_rows_and_the_form_of_the_times() {
    let mut rng = Rng::with_seed(16);
    let journey = |_| {
        let mut events: Vec<Event> =
            (0..rng.usize(1..50)).map(|_| (200 * rng.usize(0..18), rng.usize(0..9) % 5)).collect();
        events.sort();
        events
    };
    let journeys: Vec<Vec<Event>> = (0..150).map(journey).collect();
    let (right, late) = expected(&journeys);
    assert!(late > 5, "{late}");

    let forms: [fn(usize) -> String; 3] =
        [|at| at.to_string(), |at| format!("'{at}'"), |at| format!("'2024-02-29T23:{:02}:{:02}Z'", at / 60, at % 60)];
    for time in forms {
        let events =
            journeys.iter().enumerate().flat_map(|(visitor, events)| events.iter().map(move |event| (visitor, event)));
        let mut rows: Vec<_> =
            events.map(|(visitor, &(at, action))| format!("({visitor},{},'{}')", time(at), ACTIONS[action])).collect();
        rng.shuffle(&mut rows);
        assert_eq!(Shell::new().run_file(&recipe_on(&rows)), right);
    }
}

/// A package is a visitor, and three of the states that it passes through are the steps. Most of its times tie.
#[test]
#[ignore = "needs the log of Debian's package manager"]
fn the_funnel_counts_right_on_a_real_log() {
    let (db, log) = (Db::open(), fs::read_to_string("/var/log/dpkg.log").unwrap());
    let (mut visitors, mut journeys, mut rows) = (BTreeMap::new(), Vec::<Vec<Event>>::new(), Vec::new());
    for line in log.lines() {
        let [day, time, "status", state, package, _] = line.split(' ').collect::<Vec<_>>()[..] else { continue };
        let action =
            ["unpacked", "half-configured", "installed"].iter().position(|&step| step == state).unwrap_or(STEPS);
        let seconds = db.value("SELECT CAST(strftime('%s', ?1) AS INTEGER)", &[format!("{day} {time}").into()]).count();
        let visitor = *visitors.entry(package).or_insert(journeys.len());
        journeys.resize(visitors.len(), Vec::new());
        journeys[visitor].push((seconds, action));
        rows.push(format!("({visitor},'{day} {time}','{}')", ACTIONS[action]));
    }
    assert!(!journeys.is_empty(), "the log is empty");
    journeys.iter_mut().for_each(|events| events.sort());
    assert_eq!(Shell::new().run_file(&recipe_on(&rows)), expected(&journeys).0);
}

#[test]
fn a_time_that_cannot_be_read_stops_the_funnel() {
    let script = recipe_on(&["(1, '29/02/2024 10:00', 'view')".into()]).replace(".load ./libsegsub\n", "");
    let transcript = Shell::finish(Shell::new().start(&script));
    assert!(transcript.errors.contains("numbered.seconds") && transcript.out.is_empty(), "{}", transcript.errors);
}
