/** What the page has to say that is not about the program. */

import { button, byId, type Child, element } from "../dom.ts";
import { Failure } from "../engine/failures.ts";
import { messageElement } from "../views/message.ts";

const closer = () => button("Close", dismissNotice);

export function notify(...content: Child[]): void {
  byId("notice").replaceChildren(element("p", {}, ...content), closer());
}

export function dismissNotice(): void {
  byId("notice").replaceChildren();
}

export function notifyOf(failure: unknown): void {
  if (failure instanceof Failure)
    byId("notice").replaceChildren(messageElement(failure.report), closer());
  else notify(`error: ${failure}`);
}
