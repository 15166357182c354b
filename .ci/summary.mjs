// Adds up the test results in a folder of TRX files, and fails on a skip.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const [folder] = process.argv.slice(2);
const results = readdirSync(folder)
  .filter((file) => file.endsWith(".trx"))
  .flatMap((file) => readFileSync(join(folder, file), "utf8").split("</Results>")[0].split("<UnitTestResult ").slice(1));
const withOutcome = (outcome) => results.filter((result) => result.includes(` outcome="${outcome}"`));

const passed = withOutcome("Passed").length;
const skipped = withOutcome("NotExecuted");
const failed = results.length - passed - skipped.length;
for (const result of skipped) {
  console.log(`Skipped: ${/testName="([^"]*)"/.exec(result)[1]}: ${/<Message>([^<]*)/.exec(result)?.[1] ?? ""}`);
}

console.log(`${passed} passed, ${failed} failed, ${skipped.length} skipped`);
process.exitCode = passed > 0 && failed === 0 && skipped.length === 0 ? 0 : 1;
