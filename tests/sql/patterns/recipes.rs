//! The funnel recipe: its counts against trying every choice of events, and logs as people save them.

use std::collections::BTreeMap;
use std::fs;

use encoding_rs::WINDOWS_1252;
use fastrand::Rng;

use crate::documents::saved::every_way;
use crate::recipes::script;
use crate::support::{Db, Shell, Transcript, quote};

const ACTIONS: [&str; 5] = ["view", "cart", "pay", "help", "search"];
const STEPS: usize = 3;
const MAX_GAP: usize = 2;
const MAX_SECONDS: usize = 600;

/// A time and an action, which sort as the recipe orders them if no step is repeated.
type Event = (usize, usize);

/// The recipe on a file, with the steps and limits above unless `parameters` give others.
fn on_file(file: &[u8], parameters: &[(&str, &str)]) -> Transcript {
    let log = tempfile::NamedTempFile::new().unwrap();
    fs::write(&log, file).unwrap();
    let path = log.path().to_str().unwrap();
    let usual = [(":events", path), (":steps", "view,cart,pay"), (":max_gap", "2"), (":max_seconds", "600")];
    Shell::recipe("funnel.sql", &[&usual, parameters].concat())
}

fn on_rows(rows: &str, parameters: &[(&str, &str)]) -> Transcript {
    on_file(format!("visitor;at;action\n{rows}").as_bytes(), parameters)
}

/// The recipe with `own` in place of the statement that makes the table `event`.
fn on_table(own: &str) -> Transcript {
    let recipe = script("funnel.sql").replace(".mode box", ".mode list");
    let (before, rest) = recipe.split_once("CREATE TEMP TABLE event ").unwrap();
    Shell::new().try_file(&format!("{before}{own}\n{}", rest.split_once(';').unwrap().1))
}

/// Visitor 1 takes the steps at the first three times, and visitor 2 pays at the fourth, which is too late.
fn two_visitors([view, cart, pay, late]: [&str; 4]) -> String {
    format!("1;{view};view\n1;{cart};cart\n1;{pay};pay\n2;{view};view\n2;{cart};cart\n2;{late};pay\n")
}

const TWO_VISITORS: &str = "1|view|2|2|2\n2|cart|2|2|2\n3|pay|2|2|1\n1|1|1\n2|1|0\n";
const TIMES: [&str; 4] = ["2024-03-04 11:55", "2024-03-04 12:00", "2024-03-04 12:05", "2024-03-04 12:05:01"];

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

    let events =
        journeys.iter().enumerate().flat_map(|(visitor, events)| events.iter().map(move |&event| (visitor, event)));
    let mut events: Vec<_> = events.collect();
    let mut rows = |row: fn(usize, usize, &str) -> String| {
        rng.shuffle(&mut events);
        events.iter().map(|&(visitor, (at, action))| row(visitor, at, ACTIONS[action])).collect::<Vec<_>>()
    };
    let dates =
        rows(|visitor, at, action| format!("{visitor};2024-02-29T23:{:02}:{:02}Z;{action}\n", at / 60, at % 60));
    assert_eq!(on_rows(&dates.concat(), &[]).clean(), right);
    let numbers = rows(|visitor, at, action| format!("{visitor};{at};{action}\n"));
    assert_eq!(on_rows(&numbers.concat(), &[(":unit", "seconds")]).clean(), right);
    let values = rows(|visitor, at, action| format!("({visitor}, {at}, '{action}')")).join(",");
    assert_eq!(
        on_table(&format!("CREATE TABLE event(visitor, at, action); INSERT INTO event VALUES {values};")).clean(),
        right
    );
}

/// The most of `steps` that the events can take, when those of one time may come in any order.
fn furthest(events: &[Event], steps: &[usize], from: usize) -> usize {
    let Some((&step, later)) = steps.split_first() else { return 0 };
    let taking = |at: usize| 1 + furthest(&[&events[..at], &events[at + 1..]].concat(), later, events[at].0);
    (0..events.len()).filter(|&at| events[at].1 == step && events[at].0 >= from).map(taking).max().unwrap_or(0)
}

#[test]
fn a_step_is_reached_if_any_order_of_the_events_of_each_instant_reaches_it() {
    let rng = &mut Rng::with_seed(22);
    for steps in [&[0, 1, 0][..], &[0, 0, 1], &[0, 1, 1, 0], &[1, 0, 2, 0, 1], &[0, 1, 0, 1, 2]] {
        let journey = |_| (0..rng.usize(1..9)).map(|_| (rng.usize(0..3), rng.usize(0..7) % 4)).collect();
        let journeys: Vec<Vec<Event>> = (0..300).map(journey).collect();
        let rows = journeys.iter().enumerate().flat_map(|(visitor, events)| {
            events.iter().map(move |&(at, action)| format!("{visitor};{at};{}\n", ACTIONS[action]))
        });
        let names = steps.iter().map(|&step| ACTIONS[step]).collect::<Vec<_>>().join(",");
        let out = on_rows(&rows.collect::<String>(), &[(":steps", &names), (":unit", "seconds")]).clean();
        for (done, line) in out.lines().take(steps.len()).enumerate() {
            let right = journeys.iter().filter(|events| furthest(events, steps, 0) > done).count();
            assert!(right > 0 && line.split('|').nth(2) == Some(&right.to_string()), "{names}: {line}, not {right}");
        }
    }
    let out = on_rows("1;10;view\n1;20;view\n1;20;cart\n", &[(":steps", "view,cart,view"), (":unit", "seconds")]);
    assert_eq!(out.clean(), "1|view|1|1|1\n2|cart|1|1|1\n3|view|1|1|1\n1|1|1\n");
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
        rows.push(format!("{visitor};{day} {time};{}\n", ACTIONS[action]));
    }
    assert!(!journeys.is_empty(), "the log is empty");
    journeys.iter_mut().for_each(|events| events.sort());
    assert_eq!(on_rows(&rows.concat(), &[]).clean(), expected(&journeys).0);
}

#[test]
fn a_time_in_any_form_gives_the_same_counts_and_needs_a_unit_if_it_could_mean_two_things() {
    for (unit, times) in [
        ("", TIMES),
        (
            "",
            [
                "2024-03-04T12:55:00+0100",
                "2024-03-04 12:00:00+00",
                "2024-03-04 12:05:00 UTC",
                "2024-03-04 07:05:01 -05",
            ],
        ),
        ("", ["2024-03-04 11:55:00 +0000 UTC", "2024-03-04t12:00z", "2024-03-04 17:35 GMT+05:30", "20240304T120501Z"]),
        ("", ["2024/3/4 11:55 am", "2024.03.04 12:00", "2024-03-04 12:05\u{202F}PM", "2024-03-04 12:05:00,001"]),
        ("seconds", ["1709553300", "1709553600", "1709553900.0", "1709553900,5"]),
        ("milliseconds", ["1709553300000", "1709553600000", "1709553900000", "1709553900001"]),
        ("milliseconds", ["0", "1000", "600000", "600001"]),
        ("microseconds", ["1709553300000000", "1709553600000000", "1709553900000000", "1709553901000000"]),
        ("nanoseconds", ["1709553300000000000", "1709553600000000000", "1709553900000000000", "1709553901000000000"]),
        ("days", ["45355.4965277778", "45355.5", "45355,5034722222", "45355.5034837963"]),
        ("ymd", ["20240229", "202402290005", "20240229001000", "20240301"]),
        ("dmy", ["31/03/2024 23:55", "1.4.24", "01-04-2024 0:05", "1/4/2024, 00:05:01"]),
        ("mdy", ["12/31/99 11:55 PM", "1/1/00 12:00 AM", "01/01/2000 0:05", "1/1/2000, 12:05:01 AM"]),
    ] {
        let (rows, stated) = (two_visitors(times), [(":unit", unit)]);
        if unit.is_empty() {
            assert_eq!(on_rows(&rows, &[]).clean(), TWO_VISITORS, "{times:?}");
        } else {
            assert_eq!(on_rows(&rows, &stated).clean(), TWO_VISITORS, "{times:?}");
            on_rows(&rows, &[]).refused(&[times[0], ":unit", unit]);
        }
    }
}

#[test]
fn a_time_that_cannot_be_read_is_shown() {
    for (unit, time) in [
        ("seconds", "1709553300000"),
        ("milliseconds", "1.70955E+12"),
        ("seconds", "45,355"),
        ("seconds", "now"),
        ("seconds", "12:30"),
        ("seconds", "2024-02-30 12:00"),
        ("seconds", "2024-03-04 12:00 EST"),
        ("dmy", "12/31/2024"),
        ("dmy", "45355"),
        ("ymd", "20241304"),
    ] {
        on_rows(&format!("1;{time};view"), &[(":unit", unit)]).refused(&[&format!("time '{time}' cannot be read")]);
    }
    on_rows("1;1;view", &[(":unit", "ms")]).refused(&["'ms'", "milliseconds"]);
    on_rows("1;1;view\n7;;cart", &[]).refused(&["Visitor '7' has no time"]);
    on_rows("1;1709553300;view\n1;1709553300000;cart", &[(":unit", "milliseconds")])
        .refused(&["'1709553300'", "units"]);
    let mixed = on_rows(&two_visitors(TIMES).replace(":01", ":01Z"), &[]);
    assert!(mixed.out == TWO_VISITORS && mixed.errors.contains("read as UTC"), "{}", mixed.errors);
}

#[test]
fn a_log_gives_the_same_counts_however_it_was_saved() {
    let rows = two_visitors(TIMES).replace("view", "écran d’entrée");
    let parameters = [(":steps", "écran d’entrée, cart, pay"), (":visitor", "user id"), (":at", "time")];
    let saved = every_way(&format!("User ID;Time;Action\n{rows}\n"), WINDOWS_1252);
    for (_, file) in saved.iter().step_by(2) {
        assert_eq!(on_file(file, &parameters).clean(), TWO_VISITORS.replace("view", "écran d’entrée"));
    }
    let rows = two_visitors(TIMES);
    for rows in [rows.replace(';', "; "), rows.replacen("view", "View", 1), rows.replace("cart", "CART")] {
        assert_eq!(on_rows(&rows, &[]).clean(), TWO_VISITORS);
    }
    let coded = |text: &str| text.replace("view", "10").replace("cart", "20").replace("pay", "30");
    for steps in ["10,20,30", "[10, 20, 30]", "[\"10\", \"20\", \"30\"]"] {
        let rows = coded(&rows).replacen(";30", ";30.0", 1);
        assert_eq!(on_rows(&rows, &[(":steps", steps)]).clean(), coded(TWO_VISITORS));
    }
}

#[test]
fn steps_that_differ_only_in_case_stay_apart() {
    let out = on_rows("1;1;a\n1;2;A\n2;1;a\n2;2;a\n", &[(":steps", "a,A"), (":unit", "seconds")]);
    assert_eq!(out.clean(), "1|a|2|2|2\n2|A|1|1|1\n1|1|1\n");
}

#[test]
fn events_with_no_visitor_are_left_out_and_counted() {
    let anonymous = |name| format!("{name};{};view\n{name};{};cart\n{name};{};pay\n", TIMES[0], TIMES[1], TIMES[2]);
    let run = on_rows(&(two_visitors(TIMES) + &["", " ", "NULL", "\\N"].map(anonymous).concat()), &[]);
    assert!(run.succeeded && run.errors.contains("no visitor are left out: 12,"), "{}", run.errors);
    assert_eq!(run.out, TWO_VISITORS);
    on_rows(&anonymous(""), &[]).refused(&["no event with a visitor"]);
    on_rows(&anonymous("1.23457E+15"), &[]).refused(&["rounded the visitor '1.23457E+15'"]);
}

#[test]
fn a_step_that_never_occurs_is_named_and_so_is_an_action_that_is_nearly_a_step() {
    let run = on_rows(&two_visitors(TIMES), &[(":steps", "view,basket,pay")]);
    assert!(!run.succeeded && run.out.starts_with("1|view|2|2|2\n2|basket|0|0|0\n"), "{}", run.out);
    assert!(run.errors.contains("Step 2, 'basket', never occurs") && run.errors.contains("'cart'"), "{}", run.errors);
    for nearly in ["view.", "ｖｉｅｗ"] {
        let run = on_rows(&two_visitors(TIMES).replacen("view", nearly, 1), &[]);
        assert!(run.errors.contains(&format!("'{nearly}' does not count as the step 'view'")), "{}", run.errors);
    }
}

#[test]
fn a_users_own_log_has_no_limits_but_those_given() {
    let log = tempfile::NamedTempFile::new().unwrap();
    fs::write(&log, script("samples/events.csv")).unwrap();
    let out = Shell::recipe("funnel.sql", &[(":events", log.path().to_str().unwrap()), (":steps", "view,cart,pay")]);
    assert!(out.clean().starts_with("1|view|5|5|5\n2|cart|4|4|4\n3|pay|4|4|4\n"));
}

/// The manual of 0.2.0 has users put `.import` in the recipe, with times in seconds.
#[test]
fn a_table_that_the_shell_imported_is_read_or_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let import = format!(".import --csv {} event", quote(file.path()));
    let imported = |text: &str| {
        fs::write(&file, text).unwrap();
        on_table(&import)
    };
    let log = |times| format!("visitor;at;action\n{}", two_visitors(times)).replace(';', ",");
    let seconds = log(["10", "20", "610", "611"]);
    assert_eq!(imported(&seconds).clean(), TWO_VISITORS);
    assert_eq!(imported(&(seconds.replace(",v", ", V") + "\n")).out, TWO_VISITORS);
    for (from, to) in [(",", ";"), (",", "\t"), ("\n", "\r")] {
        imported(&"visitor,at,action\n1,10,view\n".replace(from, to)).refused(&["needs the columns", ":events"]);
    }
    for time in ["1709553300000", "45355.5", "20240304"] {
        imported(&log([time; 4])).refused(&[time, ":unit"]);
    }
    Shell::new().command(&import).try_file(&script("funnel.sql")).refused(&["has a table event"]);
}
