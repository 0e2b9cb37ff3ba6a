/** The line between the panes. It can be dragged, or moved with the arrow keys. */

import { byId } from "../dom.ts";

const [LEAST, MOST, KEY_STEP] = [20, 80, 5]; // in percent of the width

export function makeDivider(): void {
  const [divider, panes] = [byId("divider"), byId("panes")];

  function moveTo(percent: number): void {
    const share = Math.min(Math.max(percent, LEAST), MOST);
    panes.style.setProperty("--share", `${share}%`);
    divider.ariaValueNow = String(Math.round(share));
  }

  divider.onpointerdown = (event) => {
    event.preventDefault(); // or the drag would select text
    divider.setPointerCapture(event.pointerId);
  };
  divider.onpointermove = ({ pointerId, clientX }) => {
    const { left, width } = panes.getBoundingClientRect();
    if (divider.hasPointerCapture(pointerId)) moveTo((100 * (clientX - left)) / width);
  };
  divider.onkeydown = ({ key }) => {
    const step = { ArrowLeft: -KEY_STEP, ArrowRight: KEY_STEP }[key];
    if (step) moveTo(Number(divider.ariaValueNow) + step);
  };
  moveTo(Number(divider.ariaValueNow));
}
