//! Moodle's grading worksheet, from the download to what Moodle would make of the upload.

use std::collections::BTreeMap;

use crate::support::{Desk, PERFECT, Ran, Tree, assert_has, repo};

const ENGLISH: &str = "Identifier,Full name,Grade,Maximum grade,Last modified (grade),Feedback comments";

#[derive(Clone, Copy)]
enum Work {
    /// It gets 10.
    Right,
    /// It gets 8.89.
    WrongLine,
    Unreadable,
}
use Work::{Right, Unreadable, WrongLine};

/// Grades a download whose entries start with these names.
fn graded(class: &[(&str, Work)]) -> Desk {
    let desk = Desk::new();
    for (who, work) in class {
        let bytes = match work {
            Right => Tree::script(PERFECT).zip(),
            WrongLine => Tree::script(&PERFECT.replace("line 6", "line 7")).zip(),
            Unreadable => b"junk".to_vec(),
        };
        desk.put(&format!("class/{who}_assignsubmission_file/p.zip"), bytes);
    }
    desk.grade_scripts(&[]);
    desk
}

fn fill(desk: &Desk, sheet: impl AsRef<[u8]>, flags: &[&str]) -> Ran {
    desk.put("sheet", sheet).pl1(&[&["report", "out", "--failures", "0", "--worksheet", "sheet"], flags].concat())
}

/// The cells of a file that pl1 wrote. Like Moodle, it refuses rows of different lengths.
fn cells(desk: &Desk, file: &str) -> Vec<Vec<String>> {
    let text = desk.read(&format!("out/{file}"));
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
    reader.records().map(|record| record.unwrap().iter().map(String::from).collect()).collect()
}

/// One column of the filled worksheet, without its heading.
fn column(desk: &Desk, index: usize) -> Vec<String> {
    cells(desk, "worksheet.csv").into_iter().skip(1).map(|row| row[index].clone()).collect()
}

/// What an English site would store from a file: each participant's grade and, if there is that column, comment.
fn uploaded(desk: &Desk, file: &str) -> BTreeMap<u32, (Option<f64>, Option<String>)> {
    let rows = cells(desk, file);
    let at = |name: &str| rows[0].iter().position(|cell| cell == name);
    let [identifier, grade, _] = ["Identifier", "Grade", "Last modified (grade)"].map(|name| at(name).unwrap());
    let stored = |row: &Vec<String>| {
        let number = row[identifier].strip_prefix("Participant ")?.parse().ok()?;
        let leading: String = row[grade].chars().take_while(|c| c.is_ascii_digit() || *c == '.').collect();
        let grade = (!row[grade].is_empty()).then(|| leading.parse().unwrap_or(0.0));
        Some((number, (grade, at("Feedback comments").map(|column| row[column].clone()))))
    };
    rows[1..].iter().filter_map(stored).collect()
}

#[test]
fn a_groups_mark_goes_to_its_members_and_never_to_the_participant_with_its_number() {
    let desk = graded(&[
        ("Grupo A_12", Right),
        ("Ana amp; Bea_13", WrongLine),
        ("Grupo 1.1_14", Right),
        ("Grupo predeterminado", WrongLine),
    ]);
    let rows = [
        (1, "Grupo A"),
        (2, "Grupo A"),
        (12, "Ana & Bea"),
        (13, "Grupo B"),
        (14, "Grupo 11"),
        (15, "Grupo predeterminado"),
    ];
    let named = rows.map(|(id, group)| format!("Participante{id},Nombre,{group},,10\n")).concat();
    let blind = rows.map(|(id, group)| format!("Participante{id},Enviado,{group},,10\n")).concat();
    for (second, rows) in [("Nombre completo", named), ("Estado", blind)] {
        let said = fill(&desk, format!("Identificador,{second},Grupo,Calificación,Calificación máxima\n{rows}"), &[])
            .expect(0)
            .out;
        assert_eq!(column(&desk, 3), ["10.00", "10.00", "8.89", "", "", "8.89"], "{second}");
        assert_has(&said, "submission with no row: Grupo 1.1 (14)");
        assert_has(&said, "Grupo predeterminado has no Moodle number");
        assert!(!said.contains("Participante12"), "{said}");
    }
    let said = fill(&desk, format!("{ENGLISH}\nParticipant 12,Eva Sol,,10,-,\n"), &[]).expect(0).out;
    assert_eq!(column(&desk, 2), [""]);
    assert_has(
        said,
        "the name differs, unchanged: Participant 12, Eva Sol (line 2) has the number of submission Grupo A (12)",
    );

    desk.put("c.toml", "[[overrides]]\nstudent = '12'\nmark = 5\nreason = 'Appeal'");
    let pair = "Identifier,Group,Grade,Maximum grade\nParticipant 1,Grupo A,,10\nParticipant 2,Grupo A,,10\n";
    assert_has(fill(&desk, pair, &["--course", "c.toml"]).expect(0).out, "for Grupo A (12) goes to all its 2 members");

    // Moodle gives a file to every member of the group whose number follows the first underscore.
    let zip = zip::ZipArchive::new(std::fs::File::open(desk.path("out/feedback.zip")).unwrap()).unwrap();
    let names: Vec<String> = zip.file_names().map(|name| name.unwrap().into()).collect();
    let numbers: Vec<u32> = names.iter().filter_map(|name| name.split('_').nth(1)?.parse().ok()).collect();
    assert_eq!(numbers, [13, 14, 12], "{names:?}");
}

#[test]
fn before_moodle_4_1_each_member_has_a_copy_and_groups_with_one_name_get_nothing() {
    let desk = graded(&[
        ("Grupo A-Ana Sol_1", Right),
        ("Grupo B-Participant_2", WrongLine),
        ("Twin_7", Right),
        ("Twin_8", WrongLine),
    ]);
    let sheet = "Identifier,Full name,Group,Grade,Maximum grade\n\
                 Participant 1,Ana Sol,Grupo A,,10\nParticipant 2,Participant 2 (Bea Mar),Grupo B,,10\nParticipant 3,Eva,Twin,,10\n";
    assert_has(
        fill(&desk, sheet, &[]).expect(0).out,
        "do not tell which submission is theirs, unchanged: Participant 3",
    );
    assert_eq!(column(&desk, 3), ["10.00", "8.89", ""]);
}

#[test]
fn a_row_is_filled_only_if_its_name_agrees() {
    let class = ["Sean OBrien_1", "Ana Sol Mar_2", "Participant_3", "Łucja Kot_4", "Ana Sol_5", "Eva Río_6"];
    let desk = graded(&class.map(|who| (who, Right)));
    let names = ["Sean O'Brien", "\"SOL MAR, Ana\"", "Bea Luz", "?ucja Kot", "Ana Sol Paz", "Participant 6 (Otra Más)"];
    let rows: String = (1..).zip(names).map(|(id, name)| format!("Participant {id},{name},,10,-,\n")).collect();
    let said = fill(&desk, format!("{ENGLISH}\n{rows}"), &[]).expect(0).out;
    assert_eq!(column(&desk, 2), ["10.00", "10.00", "10.00", "10.00", "", ""]);
    assert_eq!(said.matches("the name differs").count(), 2);
    assert_has(
        fill(&desk, "Identifier,Grade,Maximum grade\nParticipant 1,,10\n", &[]).expect(0).out,
        "only the numbers",
    );
}

#[test]
fn a_correction_lists_what_it_changes_and_loses_nothing() {
    let desk = graded(&[
        ("A_1", Right),
        ("B_2", WrongLine),
        ("C_3", Unreadable),
        ("D_4", Right),
        ("E_5", Right),
        ("F_6", Right),
    ]);
    let sheet = "Notas de enero\n\
        Identifier;Full name;Status;Grade;Maximum grade;Marking workflow state;Grade can be changed;Last modified (grade);Feedback comments\n\
        Participant 1;A;Submitted;10;10;Released;Yes;Monday;Well done\n\
        Participant 2;B;Submitted;6;10;Released;Yes;Monday;\n\
        Participant 3;C;Submitted;7,5;10;Released;Yes;Monday;\"Seen, by hand\"\n\
        Participant 4;D;Submitted;2;10;Released;No;Monday\n\
        Participant 5;E;Draft (not submitted);;10;Not marked;Yes;-;;a note in the margin\n\
        Participant 7;G;No submission;NP;10;Not marked;Yes;-;\"a \\\"\" b\"\n\
        Media 6;;;6,4\n";
    let said = fill(&desk, sheet, &[]).expect(0).out;
    assert_eq!(column(&desk, 3), ["10", "8.89", "7.5", "2", "10.00", "NP", "6,4"]);
    assert_eq!(column(&desk, 9)[4], "a note in the margin");
    assert_eq!(uploaded(&desk, "worksheet.csv")[&3], (Some(7.5), Some("Seen, by hand".into())));
    assert_eq!(uploaded(&desk, "worksheet-changes.csv"), [(2, (Some(8.89), None)), (5, (Some(10.0), None))].into());
    for wanted in [
        "line 1 is left out",
        "grade changed: Participant 2, B: 6 -> 8.89",
        "no mark (unreadable), 7,5 kept: Participant 3, C",
        "locked in Moodle, unchanged: Participant 4, D would get 10.00",
        "only a draft: Participant 5, E",
        "line 8: `NP` is not a number",
        "not a participant, unchanged: line 9",
        "New grades: 1. Changed: 1.",
        "tick \"Allow updating records",
        "worksheet-changes.csv leaves them alone",
        "release the grades",
    ] {
        assert_has(&said, wanted);
    }
    assert!(!said.contains("Participant 1"), "{said}");

    let said = fill(&desk, sheet.replace("NP", ""), &["--keep-grades", "--locale", "es"]).expect(0).out;
    assert_eq!(column(&desk, 3)[..5], ["10", "6", "7.5", "2", "10.00"]);
    assert_has(&said, "ya tiene 6, sin cambios: Participant 2, B tendría 8.89");
    assert_has(&said, "línea 8: Moodle lee mal una barra invertida");
}

/// The files beside `moodle.csv` are what LibreOffice 7.4 saved from it.
#[test]
fn a_sheet_is_read_as_spreadsheets_save_it() {
    let desk = graded(&[("Ángel Núñez_1", Right), ("Inés García_2", WrongLine)]);
    let saved = Tree::read(&repo("harness/tests/worksheets")).without(".gitattributes");
    let original = saved.text("moodle.csv").to_owned();
    let misopened = encoding_rs::WINDOWS_1252.decode_without_bom_handling(original.as_bytes()).0.into_owned();
    let rest = |desk: &Desk| {
        cells(desk, "worksheet.csv").into_iter().map(|row| [&row[..3], &row[5..]].concat()).collect::<Vec<_>>()
    };
    fill(&desk, &original, &[]).expect(0);
    let wanted = rest(&desk);
    assert_eq!(wanted[2][5], "Revisa «si»; y dime \"cómo\"\nsegunda línea");
    assert_eq!(saved.0.len(), 8);
    for (name, bytes) in saved.with("double-encoded", misopened).0 {
        fill(&desk, bytes, &[]).expect(0);
        assert_eq!(rest(&desk), wanted, "{name}");
        let grades: Vec<f64> = column(&desk, 3).iter().map(|it| it.replace(',', ".").parse().unwrap()).collect();
        assert_eq!(grades, [10.0, 8.89, 4.25], "{name}");
    }
    // With English headings, only the names and comments show the code page.
    let sheet = format!("{ENGLISH}\rParticipant 2,Inés García,,10,-,\r");
    let dos = oem_cp::encode_string_checked(&sheet, &oem_cp::code_table::ENCODING_TABLE_CP850).unwrap();
    for bytes in
        [dos, encoding_rs::MACINTOSH.encode(&sheet).0.into(), encoding_rs::WINDOWS_1252.encode(&sheet).0.into()]
    {
        fill(&desk, bytes, &[]).expect(0);
        assert_eq!(cells(&desk, "worksheet.csv")[1][1..3], ["Inés García", "8.89"]);
    }
    let pasted = [original.as_bytes(), b"Participante4,Mu\xF1oz,,,10,,-,\n"].concat();
    fill(&desk, pasted, &[]).expect(0);
    assert_eq!(column(&desk, 1), ["Ángel Núñez", "Inés García", "Óscar O'Neill", "Muñoz"]);
    let shifted = format!("{ENGLISH}\nParticipant 1,A,,10,-,\nParticipant 2,B,7,5,10,-,\n");
    assert_has(fill(&desk, shifted, &[]).expect(2).err, "line 3 has more cells");
    assert_has(fill(&desk, "", &[]).expect(2).err, "it is empty");
    assert_has(fill(&desk, Tree::script("").zip(), &[]).expect(2).err, "is not a workbook");
}

#[test]
fn headings_maxima_and_scales() {
    let desk = graded(&[("A_1", Right), ("B_2", WrongLine)]);
    let grades = |heading: &str, maximum: &str, flags: &[&str]| {
        fill(&desk, format!("{heading}\nP1;A;S;;{maximum}\nP2;B;S;;{maximum}\n"), flags).expect(0);
        column(&desk, 3).join(" ")
    };
    let catalan = "Identificador;Nom complet;Estat;Qualificació;Qualificació màxima";
    assert_eq!(grades(catalan, "5.000", &[]), "5.00 4.45");
    assert_eq!(grades(catalan, "1,000", &[]), "1,00 0,89");
    assert_eq!(grades(catalan, "1.000,00", &[]), "1000,00 889,00");
    assert_eq!(
        grades("Identifikatzailea;Izen osoa;Egoera;Kalifikazioa;Gehieneko kalifikazioa", "10,00", &[]),
        "10,00 8,89"
    );
    assert_eq!(grades("Идентификатор;Полное имя;Статус;Оценка;Максимальная оценка", "20", &[]), "20.00 17.78");

    // 8.89 fails, so its grade must stay under the pass mark of 0.89.
    desk.put("c.toml", "[marks]\npass = 8.9");
    assert_eq!(grades(catalan, "1", &["--course", "c.toml"]), "1.00 0.88");

    let (by_scale, items) = ("Identificador;Nombre completo;Estado;Calificación;Escala", "\"No apto\n Apto\"");
    assert_eq!(grades(by_scale, items, &["--scale", "Apto=9,No apto=0"]), "Apto No apto");
    let refusal = |flags: &[&str]| fill(&desk, format!("{by_scale}\nP1;A;S;;{items}\n"), flags).expect(2).err;
    assert_has(refusal(&[]), "graded by a scale (No apto, Apto)");
    assert_has(refusal(&["--scale", "Mal=0,Apto=5"]), "--scale names `Mal`");
    assert_has(
        fill(&desk, "Identifier,Grade,Maximum grade,Grade\n", &[]).expect(2).err,
        "two columns are headed `Grade`",
    );
}
