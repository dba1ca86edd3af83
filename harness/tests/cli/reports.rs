use std::process::Command;

use serde_json::Value;

use crate::support::{Desk, PERFECT, Ran, Tree, assert_has, repo};

fn moodle_class() -> Desk {
    let desk = Desk::new();
    let class = [
        ("Uno Á_1", PERFECT.to_owned()),
        ("Dos_B_2", PERFECT.replace("line 6", "line 7")),
        ("Cuatro_4", PERFECT.to_owned()),
    ];
    for (who, script) in class {
        desk.put(&format!("class/{who}_assignsubmission_file/p.zip"), Tree::script(&script).zip());
    }
    desk.put("class/Tres_3_assignsubmission_file/p.zip", "junk").grade_scripts(&[]);
    desk
}

#[test]
fn the_worksheet_is_filled_in_however_it_was_saved() {
    let desk = moodle_class();
    let sheet = |grades: [&str; 3]| {
        let [one, two, three] = grades;
        format!(
            "Identificador,Nombre completo,Calificación,Calificación máxima,Última modificación (calificación),Comentarios de retroalimentación\r\n\
             Participante1,Uno Á,{one},\"20,00\",-,\"<p>dijo \"\"sí\"\"\ny más</p>\"\r\n\
             Participante 2,Dos B,{two},\"20,00\",-,=1+1\r\n\
             Participante3,Tres,{three},\"20,00\",-,\r\n\
             Participante9,Nueve,\"4,00\",\"20,00\",-,\r\n"
        )
    };
    let blank = sheet(["", "", ""]);
    let resaved =
        blank.replace(",\"20,00\",", ";20|00;").replace("\"4,00\"", "4|00").replace(',', ";").replace('|', ",");
    let utf16: Vec<u8> = format!("\u{FEFF}{blank}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [format!("\u{FEFF}{blank}").into_bytes(), encoding_rs::WINDOWS_1252.encode(&resaved).0.into(), utf16] {
        let said = desk.put("sheet.csv", bytes).pl1(&["report", "out", "--worksheet", "sheet.csv"]).expect(0).out;
        assert_eq!(desk.read("out/worksheet.csv"), format!("\u{FEFF}{}", sheet(["\"20,00\"", "\"17,78\"", ""])));
        for wanted in [
            "cell left empty: Participante3, Tres",
            "row with no submission, unchanged: Participante9",
            "submission with no row: Cuatro (4)",
        ] {
            assert_has(&said, wanted);
        }
    }
}

#[test]
fn an_english_worksheet_never_gets_a_decimal_comma_and_a_wrong_one_is_refused() {
    let desk = moodle_class();
    let fill = |sheet: &str| desk.put("sheet.csv", sheet).pl1(&["report", "out", "--worksheet", "sheet.csv"]);
    fill("Identifier;Grade;Maximum Grade\nParticipant 2;;100,00\n").expect(0);
    assert_has(desk.read("out/worksheet.csv"), "Participant 2,88.90,\"100,00\"");
    assert_has(
        fill("Identifier,Grade,Maximum grade\nParticipant 2,,high\n").expect(2).err,
        "line 2: the maximum grade `high`",
    );
    assert_has(fill("Identifier,Grade,Scale\n").expect(2).err, "Maximum grade");
    assert_has(fill("a,b\n").expect(2).err, "Identifier");
    assert_has(
        desk.pl1(&["report", "out", "--worksheet", "out/worksheet.csv"]).expect(2).err,
        "keep your own worksheet elsewhere",
    );
}

#[test]
fn feedback_goes_back_to_moodle_in_the_students_language() {
    let desk = moodle_class();
    desk.pl1(&["report", "out", "--locale", "es"]).expect(0);
    let mut zip = zip::ZipArchive::new(std::fs::File::open(desk.path("out/feedback.zip")).unwrap()).unwrap();
    let names: Vec<String> = zip.file_names().map(|name| name.unwrap().into()).collect();
    assert_eq!(
        names,
        ["Cuatro_4", "Dos B_2", "Tres_3", "Uno Á_1"].map(|who| format!("{who}_assignsubmission_file_feedback.html"))
    );
    let page = std::io::read_to_string(zip.by_index(1).unwrap()).unwrap();
    for wanted in [
        "Nota: 8,89 / 10",
        "media armónica: 10 × 2 / (1 / 1 + 1 / 0,8) = 8,89",
        "Causas probables",
        "error léxico en la línea 7",
    ] {
        assert_has(&page, wanted);
    }
    assert!(!page.contains("Uno Á") && !page.contains("report.html"));
}

#[test]
fn names_and_output_stay_text_everywhere() {
    let desk = Desk::new();
    let noisy = Tree::script(r"printf '<script>alert(1)</script> \377 \033[2J \000 ]]> \n'").zip();
    for name in ["=1+1", "<img src=x>", "a\u{1B}[2J\nb", "A", "a"] {
        desk.put(&format!("class/{name}.zip"), &noisy);
    }
    let terminal = desk.pl1(&["grade", "class", "--out", "out", "--run", "sh run.sh {file}", "--case", "lf"]).expect(0);
    assert_has(&terminal.out, "<script>alert(1)</script> ÿ ␛[2J ␀ ]]>");
    assert!(!(terminal.out + &terminal.err).contains(['\u{1B}', '\0']));
    let files = Tree::read(&desk.path("out"));
    let ending =
        |suffix: &'static str| files.0.keys().filter(move |path| path.ends_with(suffix)).map(|path| files.text(path));
    assert_eq!(ending(".html").count(), 11);
    for page in ending(".html") {
        assert!(!page.contains("<img") && !page.contains("<script>alert") && !page.contains(['\u{1B}', '\0']));
    }
    assert_eq!(ending("junit.xml").count(), 5);
    for xml in ending("junit.xml") {
        let document = roxmltree::Document::parse(xml).unwrap();
        let failures: Vec<_> = document.descendants().filter(|node| node.has_tag_name("failure")).collect();
        assert_eq!(failures.len(), 5);
        assert_has(failures[0].text().unwrap(), "<script>alert(1)</script>");
    }
    assert_has(files.text("marks.csv"), "\r\n'=1+1,,graded,0.00,no,");
    assert_has(files.text("notas.csv"), "\r\n'=1+1;;corregida;0,00;no;");
    assert!(files.text("marks.csv").starts_with('\u{FEFF}'));
}

#[test]
fn the_written_report_is_copied_nowhere() {
    let desk = Desk::new();
    desk.hand_in("s", &Tree::sample("correct").with("doc/memoria/memoria.pdf", "%PDF-1.4 PERSONAL"))
        .grade(&["--case", "lf"]);
    assert!(Tree::read(&desk.path("out")).0.values().all(|bytes| !bytes.windows(8).any(|part| part == b"PERSONAL")));
}

#[test]
fn the_gradescope_example_grades_a_submission() {
    let desk = Desk::new();
    Tree::sample("crlf-only").write(&desk.path("submission"));
    Tree::read(&repo("examples/gradescope")).write(&desk.path("source"));
    let program = std::path::Path::new(env!("CARGO_BIN_EXE_pl1"));
    let path = format!("{}:{}", program.parent().unwrap().display(), std::env::var("PATH").unwrap());
    Ran::of(
        Command::new("bash").arg(desk.path("source/run_autograder")).env("AUTOGRADER", desk.0.path()).env("PATH", path),
    )
    .expect(0);
    let results: Value = serde_json::from_str(&desk.read("results/results.json")).unwrap();
    assert!((9.0..10.0).contains(&results["score"].as_f64().unwrap()));
    assert_eq!(results["output_format"], "text");
    assert_has(&results["output"], "LF");
}
