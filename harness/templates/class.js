// Sorts and searches the class table. The page reads whole without this.
const table = /** @type {HTMLTableElement} */ (document.getElementById('students'));
const search = /** @type {HTMLInputElement} */ (document.getElementById('search'));

/**
 * @param {string} text
 * @returns {string} the text in lower case, without accents
 */
function plain(text) {
  return text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
}

search.addEventListener('input', () => {
  const wanted = plain(search.value.trim());
  const shown = new Set();
  for (const row of table.tBodies[0].rows) {
    if (plain(row.textContent ?? '').includes(wanted)) {
      shown.add(row.dataset.student);
    }
  }
  for (const row of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll('[data-student]'))) {
    row.hidden = !shown.has(row.dataset.student);
  }
});

const headings = [...table.rows[0].cells];
headings.forEach((heading, column) => heading.querySelector('button')?.addEventListener('click', () => {
  const direction = heading.ariaSort === 'ascending' ? -1 : 1;
  headings.forEach(other => other.removeAttribute('aria-sort'));
  heading.setAttribute('aria-sort', direction > 0 ? 'ascending' : 'descending');
  const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });
  const rows = [...table.tBodies[0].rows].sort((first, second) => {
    const [a, b] = [first.cells[column], second.cells[column]];
    const byNumber = Number(a.dataset.value) - Number(b.dataset.value);
    return direction * (Number.isNaN(byNumber) ? collator.compare(a.textContent ?? '', b.textContent ?? '') : byNumber);
  });
  table.tBodies[0].append(...rows);
}));
