/** Reloads the page if a cache gave it from an earlier build, whose files may be gone.
 *
 * This is written into index.html, so it runs even when no other file can be fetched.
 */

const buildOf = (page: Document) =>
  page.querySelector<HTMLMetaElement>("meta[name=build]")?.content;

async function reloadIfOld(): Promise<void> {
  const response = await fetch(location.pathname + location.search, { cache: "no-cache" });
  const latest = buildOf(new DOMParser().parseFromString(await response.text(), "text/html"));
  if (!latest || latest === buildOf(document) || history.state?.reloadedFor === latest) return;
  history.replaceState({ reloadedFor: latest }, ""); // once only, in case the host's caches disagree
  location.reload();
}

reloadIfOld().catch(() => {}); // with no network, the old build is better than none
