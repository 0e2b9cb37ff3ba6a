/** Keeps Python inside the browser's stack.
 *
 * Freeing a long list recurses in C, and Python puts the rest off only as its stack nears the end.
 * But it watches a stack of 10 MB in WebAssembly's memory, and the browser's own ends far sooner.
 */

import type { PyodideAPI } from "pyodide";

/** Python starts to put off freeing when 32 KB are left. */
const STACK_BYTES = 44 * 1024;

/** Freeing a traceback, or the frames that it holds, takes only the browser's stack. So Python never
 * puts it off, and a runaway macro makes a very long one. None is shown, so this drops them all. */
const DROP_TRACEBACKS = `
from sys import monitoring
monitoring.use_tool_id(0, "playground")
unwound, caught = monitoring.events.PY_UNWIND, monitoring.events.EXCEPTION_HANDLED
for event in unwound, caught:
    monitoring.register_callback(0, event, lambda code, offset, error: error.with_traceback(None))
monitoring.set_events(0, unwound | caught)
`;

interface CFunctions {
  _emscripten_stack_get_current(): number;
  _PyGILState_GetThisThreadState(): number;
  _PyUnstable_ThreadState_SetStackProtection(thread: number, start: number, size: number): number;
  __PyTrash_thread_destroy_chain(thread: number): void;
}

/** Gives a function that frees what was put off. On so short a stack, Python never gets to it. */
export function shortenStack(python: PyodideAPI): () => void {
  python.runPython(DROP_TRACEBACKS);
  const c = (python as unknown as { _module: CFunctions })._module;
  const thread = c._PyGILState_GetThisThreadState();
  const start = c._emscripten_stack_get_current() - STACK_BYTES; // it grows downwards
  c._PyUnstable_ThreadState_SetStackProtection(thread, start, STACK_BYTES);
  return () => c.__PyTrash_thread_destroy_chain(thread);
}
