//! `roster lsp`, over standard input and output. `editors/check.sh` runs it under Neovim.

use std::collections::BTreeMap;
use std::io::{BufReader, Write};
use std::process::{Child, ChildStdout, Stdio};

use lsp_server::{Message, ResponseError};
use lsp_types::Url;

use super::*;

const HOUSE: &str = "\
# The rules of the house.

## Nights come in blocks.
rule blocks(nights: Shifts, longest: Int = 4) {
  require run(nights) <= longest
}
contract Nurse { weight 1 }
let rest_needed = 11h
";

const WARD: &str = r#"use std.ward
use "house.roster"
horizon 2027-03-01..2027-03-07
## The night
shift N 23:00-07:00
staff N
staff "Zoë 😀": house.Nurse
for p in table "staff.csv" (name: Text, most: Int = 3) {
  staff p.name
  for p.name { require count(N) <= p.most }
}
for "Zoë 😀" | N { let short = 2 * 1h; apply house.blocks(N, longest: 3) }
for d in Mon..Fri { prefer cover(N) >= 1 on d cost 1 }
for everyone { apply ward.complete_weekends }
"#;

struct Editor {
    folder: Folder,
    server: Child,
    output: BufReader<ChildStdout>,
    /// The text of each open file.
    open: BTreeMap<String, String>,
    /// Numbers both requests and versions.
    count: i32,
}

impl Editor {
    fn start(folder: Folder) -> Self {
        let mut command = folder.command("lsp --stdio");
        command.env("XDG_CACHE_HOME", folder.path("cache"));
        let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut server = piped.spawn().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        Self { folder, server, output, open: BTreeMap::new(), count: 0 }
    }

    fn on(folder: Folder) -> Self {
        let mut editor = Self::start(folder);
        editor.ask("initialize", json!({"capabilities": {}})).unwrap();
        editor
    }

    /// With `WARD` open, and not saved.
    fn new() -> Self {
        let folder = Folder::new("");
        folder.write("house.roster", HOUSE);
        folder.write("staff.csv", "name,most\nBo de Wit,2\n");
        let mut editor = Self::on(folder);
        assert_eq!(editor.problems("model.roster", WARD), [""; 0]);
        editor
    }

    fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    fn send(&mut self, body: &[u8]) {
        self.write(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
    }

    fn tell(&mut self, method: &str, params: Value) {
        self.send(
            json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string().as_bytes(),
        );
    }

    fn next(&mut self) -> Message {
        Message::read(&mut self.output).unwrap().expect("the server is still there")
    }

    fn ask(&mut self, method: &str, params: Value) -> Result<Value, ResponseError> {
        self.count += 1;
        let request =
            json!({"jsonrpc": "2.0", "id": self.count, "method": method, "params": params});
        self.send(request.to_string().as_bytes());
        loop {
            if let Message::Response(response) = self.next() {
                assert_eq!(response.id, self.count.into());
                return response.response_result;
            }
        }
    }

    fn uri(&self, name: &str) -> Url {
        let file = || Url::from_file_path(self.folder.path(".").canonicalize().unwrap().join(name));
        Url::parse(name).unwrap_or_else(|_| file().unwrap())
    }

    fn type_in(&mut self, name: &str, text: &str) {
        self.count += 1;
        let file = json!({"uri": self.uri(name), "version": self.count, "languageId": "roster", "text": text});
        let is_open = self.open.insert(name.into(), text.into()).is_some();
        let method = if is_open { "textDocument/didChange" } else { "textDocument/didOpen" };
        self.tell(method, json!({"textDocument": file, "contentChanges": [{"text": text}]}));
    }

    /// The diagnostics of a file, once they are for this text.
    fn diagnostics(&mut self, name: &str, text: &str) -> Vec<Value> {
        self.type_in(name, text);
        loop {
            if let Message::Notification(note) = self.next()
                && note.params["version"] == self.count
            {
                return note.params["diagnostics"].as_array().unwrap().clone();
            }
        }
    }

    /// Each diagnostic as the text that it marks, and its first line.
    fn problems(&mut self, name: &str, text: &str) -> Vec<String> {
        let shown = |it: &Value| {
            let message = it["message"].as_str().unwrap().lines().next().unwrap();
            format!("{} <- {message}", marked(text, &it["range"]))
        };
        self.diagnostics(name, text).iter().map(shown).collect()
    }

    /// Asks about the place in the model that `‸` marks in a piece of its text.
    fn at(&mut self, method: &str, piece: &str) -> Value {
        let text = &self.open["model.roster"];
        let before =
            &text[..text.find(&piece.replace('‸', "")).unwrap() + piece.find('‸').unwrap()];
        let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
        let position = json!({"line": before.matches('\n').count(), "character": column});
        let params =
            json!({"textDocument": {"uri": self.uri("model.roster")}, "position": position});
        self.ask(&format!("textDocument/{method}"), params).unwrap()
    }

    /// The file's name, the line and the text that a definition marks.
    fn definition(&mut self, piece: &str) -> (String, u64, String) {
        let found = self.at("definition", piece);
        let path = Url::parse(found["uri"].as_str().expect(piece)).unwrap().to_file_path().unwrap();
        let name = path.file_name().unwrap().display().to_string();
        let text =
            self.open.get(&name).cloned().unwrap_or_else(|| fs::read_to_string(path).unwrap());
        (
            name,
            found["range"]["start"]["line"].as_u64().unwrap() + 1,
            marked(&text, &found["range"]),
        )
    }

    /// What is offered at the `‸` in some more text at the end of the model.
    fn offers(&mut self, model: &str, more: &str) -> Vec<String> {
        self.type_in("model.roster", &format!("{model}#\n{}", more.replace('‸', "")));
        let items = self.at("completion", &format!("#\n{more}"));
        items.as_array().unwrap().iter().map(|it| it["label"].as_str().unwrap().into()).collect()
    }

    /// Closes the server's input, and gives its exit status and what it printed as errors.
    fn leave(self) -> (Option<i32>, String) {
        let output = self.server.wait_with_output().unwrap();
        (output.status.code(), String::from_utf8(output.stderr).unwrap())
    }
}

/// The text of a range within one line.
fn marked(text: &str, range: &Value) -> String {
    let number = |end: &str, what: &str| range[end][what].as_u64().unwrap() as usize;
    let line: Vec<_> =
        text.split('\n').nth(number("start", "line")).unwrap().encode_utf16().collect();
    String::from_utf16(&line[number("start", "character")..number("end", "character")]).unwrap()
}

#[test]
fn errors_follow_the_typing_and_mark_the_right_characters() {
    let mut editor = Editor::new();
    let wrong = WARD.replace("house.Nurse", "house.Nurze");
    for text in [wrong.clone(), wrong.replace('\n', "\r\n")] {
        let found = editor.problems("model.roster", &text);
        assert_eq!(found, ["Nurze <- there is no contract `Nurze` in `house`"]);
    }
    for name in ["new.roster", "untitled:Untitled-1"] {
        let found = editor.problems(name, "\u{feff}let a = b");
        assert_eq!(found, ["b <- there is no value called `b`"]);
    }
    let idle = editor.diagnostics("model.roster", &format!("{WARD}for none {{ forbid N }}"));
    assert_eq!((idle.len(), &idle[0]["severity"]), (1, &json!(2)));
}

#[test]
fn errors_elsewhere_are_shown_at_the_line_that_leads_there() {
    let mut editor = Editor::new();
    assert_eq!(editor.problems("house.roster", HOUSE), [""; 0]);
    let message = "there is no value called `longst`";
    let wrong = HOUSE.replace("<= longest", "<= longst");
    assert_eq!(editor.problems("house.roster", &wrong), [format!("longst <- {message}")]);
    let found = editor.problems("model.roster", WARD);
    assert_eq!(found, [format!("\"house.roster\" <- house.roster:5: {message}")]);
    let link = &editor.diagnostics("model.roster", WARD)[0]["relatedInformation"][0]["location"];
    assert_eq!(link["uri"], editor.uri("house.roster").as_str());
    assert_eq!(marked(&wrong, &link["range"]), "longst");

    editor.tell(
        "textDocument/didClose",
        json!({"textDocument": {"uri": editor.uri("house.roster")}}),
    );
    editor.folder.write("staff.csv", "name,most\nBo,2\nCas,many\n");
    let found = editor.problems("model.roster", WARD);
    assert!(matches!(&found[..], [one] if one.contains(" <- staff.csv:3: ")), "{found:?}");
}

#[test]
fn a_test_that_does_not_compile_is_marked() {
    let test = "test \"t\" {\n horizon 2027-03-01..2027-03-02\n staff A\n roster A: Nigt\n expect legal\n}";
    let found = Editor::new().problems("house.roster", &format!("{HOUSE}{test}"));
    assert_eq!(found, ["Nigt <- there is no shift called `Nigt`"]);
}

#[test]
fn hover_gives_types_and_docs() {
    let mut editor = Editor::new();
    for (piece, code, doc) in [
        (
            "house.blo‸cks",
            "rule blocks(nights: Shifts, longest: Int = 4)",
            "Nights come in blocks.",
        ),
        ("‸house.blocks", "# ", "The rules of the house."),
        ("lon‸gest:", "longest: Int = 4", ""),
        ("let short‸", "let short: Duration = 2 * 1h", ""),
        ("p.‸most }", "most: Int = 3", ""),
        ("on ‸d", "d: Date", ""),
        ("count(‸N)", "shift N 23:00-07:00", "The night"),
        ("| ‸N", "staff N", ""),
        ("c‸ount", "count(shifts: Shifts, by?: Staff)", "Days on these shifts."),
        ("e‸veryone", "everyone: Staff", "All the people."),
        ("* 1‸h", "1h: Duration", ""),
        ("name: T‸ext", "Text", "a text"),
        ("ho‸rizon", "horizon", "As in `horizon 2027"),
    ] {
        let hover = editor.at("hover", piece);
        let shown = hover["contents"]["value"].as_str().expect(piece);
        assert!(shown.starts_with(&format!("```roster\n{code}")) && shown.contains(doc), "{shown}");
    }
    assert_eq!(editor.at("hover", "The ni‸ght"), Value::Null);
}

#[test]
fn an_extended_model_lends_its_names_and_its_errors() {
    let mut editor = Editor::new();
    let base = "horizon 2027-03-01..2027-03-02\nshift Day\nstaff Ada\nlet longest = 3\n";
    let model = "use std.ward\nextend \"base.roster\"\nfor Ada { require run(Day) <= longest }\n";
    editor.folder.write("base.roster", base);
    assert_eq!(editor.problems("model.roster", model), [""; 0]);
    assert_eq!(editor.definition("<= ‸longest"), ("base.roster".into(), 4, "longest".into()));
    assert_eq!(editor.definition("extend \"‸base"), ("base.roster".into(), 1, String::new()));

    editor.folder.write("base.roster", base.replace("= 3", "= thre"));
    assert!(
        editor.problems("model.roster", model)[0].starts_with("\"base.roster\" <- base.roster:")
    );
}

#[test]
fn definitions_are_found_in_the_file_and_in_libraries() {
    let mut editor = Editor::new();
    for (piece, file, line, name) in [
        ("count(‸N)", "model.roster", 5, "N"),
        ("| ‸N", "model.roster", 6, "N"),
        ("for \"Zoë 😀‸\"", "model.roster", 7, "\"Zoë 😀\""),
        ("<= ‸p.most", "model.roster", 8, "p"),
        ("p.‸most }", "model.roster", 8, "most"),
        ("on d‸", "model.roster", 13, "d"),
        ("house.‸Nurse", "house.roster", 7, "Nurse"),
        ("‸longest:", "house.roster", 4, "longest"),
        ("use \"ho‸use", "house.roster", 1, ""),
        ("use s‸td", "ward.roster", 1, ""),
    ] {
        assert_eq!(editor.definition(piece), (file.into(), line, name.into()), "{piece}");
    }
    assert_eq!(editor.definition("ward.‸complete").2, "complete_weekends");
    let copy = editor.at("definition", "ward.‸complete")["uri"].as_str().unwrap().to_string();
    assert!(copy.starts_with(editor.uri("cache").as_str()));
    let text = fs::read_to_string(project().join("stdlib/ward.roster")).unwrap();
    assert_eq!(editor.problems(&copy, &text), [""; 0]);
}

#[test]
fn an_added_library_is_found_as_the_compiler_finds_it() {
    let mut editor = Editor::on(Folder::new("").with_library(&format!("\u{feff}{HOUSE}")));
    let model = "use trust.rules\nhorizon 2027-03-01..2027-03-02\nshift N\nstaff A: rules.Nurse\n";
    assert_eq!(editor.problems("model.roster", model), [""; 0]);
    let copy = "roster_libraries/trust/rules.roster";
    assert_eq!(editor.at("definition", "rules.‸Nurse")["uri"], editor.uri(copy).as_str());
    assert_eq!(editor.definition("rules.‸Nurse"), ("rules.roster".into(), 7, "Nurse".into()));
    assert_eq!(editor.offers(model, "use ‸"), ["std", "trust"]);
    assert_eq!(editor.offers(model, "use trust.‸"), ["rules"]);

    assert_eq!(editor.problems(copy, HOUSE), [""; 0]);
    editor.type_in(copy, &HOUSE.replace("11h", "9h"));
    assert!(editor.problems("model.roster", model)[0].contains("`trust` was altered"));
}

#[test]
fn designs_pools_and_columns_across_are_known() {
    const STORE: &str = r#"horizon 2027-03-01..2027-03-07
period 1h
## The day
shift Duty { starts 08:00; works 4h }
contract Temp(rate: Int) { pay rate for Duty }
pool Temps: Temp(rate: 1) up to 2
for d in table "demand.csv" (time: Time) across (place: Text, people: Int) {
  require on_break(work, by: Temps) <= d.people at d.time
}
"#;
    let folder = Folder::new("");
    folder.write("demand.csv", "time,Till\n09:00,1\n");
    let mut editor = Editor::on(folder);
    assert_eq!(editor.problems("model.roster", STORE), [""; 0]);
    for (piece, words) in [
        ("for ‸Duty", "shift Duty\n```\n\nThe day"),
        ("by: ‸Temps", "pool Temps"),
        ("d.‸people", "people: Int"),
        ("(‸rate: 1", "rate: Int"),
        ("‸on_break", "on a break"),
        ("{ ‸starts", "every 30min"),
    ] {
        let hover = editor.at("hover", piece);
        assert!(hover["contents"]["value"].as_str().unwrap().contains(words), "{hover}");
    }
    for (more, has, lacks) in [
        ("shift Late { str‸ }", "stretch", "Duty"),
        ("pool More: ‸", "Temp", "Duty"),
        ("require cover(work, by: ‸)", "Temps", "\"Temps 1\""),
        ("require cover(work) >= 1 ‸", "during", "stretch"),
        ("for r in table \"t\" (a: Time) across(b: ‸", "Text", "Duty"),
    ] {
        let offers = editor.offers(STORE, more);
        assert_eq!([has, lacks].map(|it| offers.contains(&it.into())), [true, false], "{more}");
    }
}

#[test]
fn completion_works_in_a_half_typed_file() {
    let mut editor = Editor::new();
    for (more, has, lacks) in [
        ("req‸", "require", "N"),
        ("use std.‸", "ward", "std"),
        ("use std.eu.w‸", "working_time", "ward"),
        ("for N {\n  apply house.‸", "blocks", "rest_needed"),
        ("for N {\n  apply ‸\nrule later {}", "later", "N"),
        ("for N { require rest() >= house.‸ }", "rest_needed", "blocks"),
        ("for N { apply house.blocks(N,\n  ‸", "longest:", "require"),
        ("staff Cas: house.‸", "Nurse", "blocks"),
        ("rule r(a: Int, b: ‸", "Duration", "N"),
        ("rule r(a: Int) {\n  let b = 1\n  require run(‸", "a", "short"),
        ("rule r {\n  if true { let a = 1 } else { let b = 1\n  forbid N{‸\n let c = 1", "b", "a"),
        ("for q in table \"staff.csv\" (name: Text) {\n  for q.‸\n}", "name", "most"),
        ("require cover(N, by: ‸", "\"Bo de Wit\"", "p"),
        ("for \"Z‸", "\"Zoë 😀\"", "everyone"),
        ("prefer cover(N) >= 1 ‸", "cost", "require"),
    ] {
        let offers = editor.offers(WARD, more);
        assert!(
            offers.contains(&has.into()) && !offers.contains(&lacks.into()),
            "{more}: {offers:?}"
        );
    }
    for more in ["# see ward.‸", "let a = 7.‸", "shift ‸"] {
        assert_eq!(editor.offers(WARD, more), [""; 0]);
    }
}

#[test]
fn formatting_edits_only_the_lines_that_change() {
    let mut editor = Editor::new();
    let mut format = |text: &str| {
        editor.type_in("model.roster", text);
        let (file, options) =
            (editor.uri("model.roster"), json!({"tabSize": 8, "insertSpaces": false}));
        editor
            .ask(
                "textDocument/formatting",
                json!({"textDocument": {"uri": file}, "options": options}),
            )
            .unwrap()
    };
    let range = json!({"start": {"line": 1, "character": 0}, "end": {"line": 2, "character": 0}});
    assert_eq!(
        format("staff A\r\nstaff  B\r\nstaff C\r\n"),
        json!([{"range": range, "newText": "staff B\r\n"}])
    );
    assert_eq!(format("staff A\n"), json!([]));
    assert_eq!(format("staff  A B\n"), Value::Null);
}

#[test]
fn any_place_in_any_cut_of_a_file_gets_an_answer() {
    let (mut editor, mut rng) = (Editor::new(), fastrand::Rng::with_seed(1));
    let letters: Vec<_> = WARD.replace("use std.ward", "").chars().collect();
    for _ in 0..40 {
        let start = rng.usize(..letters.len());
        let end = letters.len().min(start + rng.usize(..60));
        let (head, tail) =
            (String::from_iter(&letters[..start]), String::from_iter(&letters[end..]));
        editor.type_in("model.roster", &format!("{head}{tail}"));
        for method in ["hover", "definition", "completion"] {
            editor.at(method, &format!("{head}‸"));
            let position = json!({"line": rng.u32(..16), "character": rng.u32(..80)});
            let params =
                json!({"textDocument": {"uri": editor.uri("model.roster")}, "position": position});
            assert!(editor.ask(&format!("textDocument/{method}"), params).is_ok());
        }
    }
}

#[test]
fn malformed_messages_are_refused_and_the_session_goes_on() {
    let mut editor = Editor::start(Folder::new(""));
    let code = |answer: Result<Value, ResponseError>| answer.unwrap_err().code;
    assert_eq!(code(editor.ask("textDocument/hover", json!({}))), -32002);
    editor.ask("initialize", Value::Null).unwrap();
    assert_eq!(code(editor.ask("textDocument/hover", json!({"position": -1}))), -32602);
    assert_eq!(code(editor.ask("textDocument/rename", json!({}))), -32601);
    editor.tell("textDocument/didOpen", json!([1]));
    editor.tell(
        "textDocument/didChange",
        json!({"textDocument": {"uri": "a:b", "version": 1}, "contentChanges": []}),
    );
    editor.ask("shutdown", Value::Null).unwrap();
    assert_eq!(code(editor.ask("textDocument/hover", json!({}))), -32600);

    for body in
        [&b"{"[..], b"\xff", "[".repeat(9999).as_bytes(), b"7", br#"{"id": 1.5, "method": "a"}"#]
    {
        editor.send(body);
    }
    editor.tell("exit", Value::Null);
    let replies = std::io::read_to_string(&mut editor.output).unwrap();
    assert_eq!([replies.matches("-32700").count(), replies.matches("-32600").count()], [3, 2]);
    assert_eq!(editor.leave(), (Some(0), String::new()));
}

#[test]
fn a_broken_stream_ends_the_server_with_an_error() {
    for (bytes, words) in [
        ("hello\n", "no proper header"),
        ("Content-Length: many\r\n\r\n", "no `Content-Length`"),
        ("Content-Length: 18446744073709551615\r\n\r\n", "larger than 128 MiB"),
        ("Content-Length: 9\r\n\r\n{}", "cut short"),
        ("", "without shutting the server down"),
    ] {
        let mut editor = Editor::start(Folder::new(""));
        editor.write(bytes.as_bytes());
        let (status, error) = editor.leave();
        assert!(status == Some(1) && error.contains(words), "{error}");
    }
}

#[cfg(unix)]
#[test]
fn a_model_cannot_read_the_editors_messages() {
    let found = Editor::new().problems("model.roster", "use \"/dev/stdin\"");
    assert!(found[0].contains("cannot read `/dev/stdin`"), "{found:?}");
}
