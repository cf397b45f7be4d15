// Runs a test program for wasm32-unknown-unknown. A test that fails traps, and so ends this script.
import { readFileSync } from "node:fs";

let printed = false;
const print = (start, length) => {
  printed = true;
  console.log(Buffer.from(instance.exports.memory.buffer, start, length).toString());
};
const module = new WebAssembly.Module(readFileSync(process.argv[2]));
const imports = { host: { print } };
// The zip crate links wasm-bindgen for random numbers. The library must never call that.
for (const { module: from, name } of WebAssembly.Module.imports(module)) {
  (imports[from] ??= {})[name] ??= () => {
    throw new Error(`${name} was called`);
  };
}
const instance = new WebAssembly.Instance(module, imports);
instance.exports.report_panics();
const status = instance.exports.main(0, 0);
// The test runner's own output goes nowhere, so a test must show that it ran.
if (status !== 0 || !printed) throw new Error(`the tests did not run to their end (status ${status})`);
console.log("all tests passed");
