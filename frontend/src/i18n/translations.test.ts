import { describe, expect, test } from "vitest";

import { LANGUAGES, type Phrase } from ".";
import { ALL_WORDS } from "./start";

const PLURAL_FORMS = { en: ["one", "other"], zh: ["other"], ru: ["one", "few", "many"] };

const texts = (phrase: Phrase) => (typeof phrase === "string" ? [phrase] : Object.values(phrase));
const placeholders = (text: string) => [...new Set(text.match(/\{\{\w+\}\}/g))].sort();

test("no two files share a namespace", () => {
  const namespaces = ALL_WORDS.map((words) => words.namespace);
  expect(namespaces.length).toBeGreaterThan(0);
  expect(namespaces).toEqual([...new Set(namespaces)]);
});

describe.each(ALL_WORDS)("$namespace", ({ entries }) => {
  test.each(LANGUAGES)("is complete in %s, with the placeholders of the English", (language) => {
    for (const [key, phrases] of Object.entries(entries)) {
      const phrase = phrases[LANGUAGES.indexOf(language)] ?? "";
      const expected = placeholders(texts(phrases[0]).join(" "));
      for (const text of texts(phrase)) {
        expect(text.trim(), key).not.toBe("");
        expect(placeholders(text), key).toEqual(expected);
      }
      if (typeof phrase !== "string") {
        expect(Object.keys(phrase), key).toEqual(expect.arrayContaining(PLURAL_FORMS[language]));
      }
    }
  });

  test("leaves no English sentence untranslated", () => {
    for (const [key, [english, chinese, russian]] of Object.entries(entries)) {
      if (/[a-z]{3} [a-z]{3}/.test(texts(english).join(""))) {
        expect(texts(chinese).join(""), key).toMatch(/\p{Script=Han}/u);
        expect(texts(russian).join(""), key).toMatch(/\p{Script=Cyrillic}/u);
      }
    }
  });
});
