/* Stands in for a compiler that staff run with --run.
 *
 *     stand_in "two words" FILE    judges a case of the group `lf`
 *     stand_in hang MARK           starts a detached copy of itself, which makes the file MARK; neither ever ends
 */
#include <stdio.h>
#include <string.h>
#include <windows.h>

/* Like .NET's readers, it fails if anyone has the file open for writing. */
static int judge(const char *path) {
    char program[4096] = {0};
    DWORD length;
    HANDLE file = CreateFileA(path, GENERIC_READ, FILE_SHARE_READ, NULL, OPEN_EXISTING, 0, NULL);
    if (file == INVALID_HANDLE_VALUE || !ReadFile(file, program, sizeof program - 1, &length, NULL)) {
        return 2;
    }
    if (strchr(program, '$')) {
        printf("%s:6: Error l\xE9xico\n", path);
    } else if (strstr(program, "1 2")) {
        printf("%s:6: Error sint\xE1" "ctico\n", path);
    } else {
        puts("Parsing process ended.");
    }
    return 0;
}

static int hang(const char *self, const char *mark) {
    char line[2048];
    STARTUPINFOA startup = {.cb = sizeof startup};
    PROCESS_INFORMATION child;
    snprintf(line, sizeof line, "\"%s\" child \"%s\"", self, mark);
    CreateProcessA(NULL, line, NULL, NULL, FALSE, DETACHED_PROCESS | CREATE_NEW_PROCESS_GROUP, NULL, NULL, &startup, &child);
    Sleep(INFINITE);
    return 2;
}

int main(int count, char **words) {
    if (count < 3) {
        return 2;
    }
    if (strcmp(words[1], "hang") == 0) {
        return hang(words[0], words[2]);
    }
    if (strcmp(words[1], "child") == 0) {
        CloseHandle(CreateFileA(words[2], GENERIC_WRITE, 0, NULL, CREATE_ALWAYS, 0, NULL));
        Sleep(INFINITE);
    }
    return count == 3 && strcmp(words[1], "two words") == 0 ? judge(words[2]) : 2;
}
