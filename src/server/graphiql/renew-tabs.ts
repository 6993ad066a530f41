/**
 * GraphiQL restores its tabs by origin, and every project starts on the same port. This script, run
 * before it, swaps another schema's examples for these, and keeps every tab that the user has edited.
 */
export function renewTabsScript(examples: readonly string[]): string {
  return String.raw`<script>
  try {
    const examples = ${JSON.stringify(examples)};
    const squeeze = (text) => (text ?? '').replace(/\s/g, '');
    const before = JSON.parse(localStorage.getItem('viewtide:examples') ?? '[]');
    const state = JSON.parse(localStorage.getItem('graphiql:tabState'));
    const now = examples.map(squeeze);
    localStorage.setItem('viewtide:examples', JSON.stringify(now));
    if (state && String(before) !== String(now)) {
      const own = state.tabs.filter(
        (tab) => tab.variables || tab.headers || ![...before, ...now].includes(squeeze(tab.query)),
      );
      const fresh = examples.map((query, index) => {
        const title = /^\w+ (\w+)/m.exec(query)?.[1] ?? 'Example';
        const blank = { variables: null, headers: null, operationName: null, response: null };
        return { ...blank, id: Date.now() + '-' + index, title, query };
      });
      localStorage.setItem('graphiql:tabState', JSON.stringify({ activeTabIndex: 0, tabs: [...fresh, ...own] }));
      localStorage.removeItem('graphiql:query');
      localStorage.removeItem('graphiql:variables');
    }
  } catch {
    // Without storage there are no old tabs.
  }
</script>`;
}
