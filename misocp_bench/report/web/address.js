// The URL's fragment holds the view and all its choices, as in #instances?grade=hard&sort=cones.
function address() {
  const [view, ...query] = location.hash.slice(1).split("?");
  return { view, choices: Object.fromEntries(new URLSearchParams(query.join("?"))) };
}

function fragment(view, choices) {
  const query = String(new URLSearchParams(Object.entries(choices).filter(([, value]) => value)));
  return query ? `#${view}?${query}` : `#${view}`;
}

const link = (view, choices, ...text) => html("a", { href: fragment(view, choices) }, text);

// Changes some choices and draws again. It adds no entry to the history, so Back still leaves the view.
function choose(changes) {
  const { view, choices } = address();
  history.replaceState(history.state, "", fragment(view, { ...choices, ...changes }));
  draw();
}
