// The theme's search reads `~`, `:`, `+` and `-` as a query language, and then finds nothing for
// `~uses` or a pasted message. So its worker is sent only the words of what was typed.
const { postMessage: send } = Worker.prototype;

/** Each word matches all that start with it, so one or two letters would drown out the rest. */
function wordsOf(query) {
  const words = query.match(/[\p{L}\p{N}_]+/gu) ?? [];
  const longer = words.filter((word) => word.length > 2);
  return (longer.length > 0 ? longer : words).join(" ");
}

Worker.prototype.postMessage = function (message) {
  const isQuery = typeof message.data === "string";
  return send.call(this, isQuery ? { ...message, data: wordsOf(message.data) } : message);
};
