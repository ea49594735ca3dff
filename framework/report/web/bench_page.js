// The page of `genlin bench`.
'use strict';

const {tables} = data;
const unique = (values) => [...new Set(values)];
const count = (value) => value.toLocaleString('en');

for (const curve of data.curves) {
  curve.points = curve.points.map(([run, resolution, error, seconds, steps, rejected, f, factorizations, atFloor]) =>
    ({run, resolution, error, seconds, steps, rejected, f, factorizations, atFloor}));
}
const plotted = unique(data.curves.map((curve) => curve.solver));
const ranked = tables.ranking?.rows.map((row) => row[1]) ?? [];
const solvers = unique([...ranked, ...plotted]);
const styleOf = (solver) => seriesStyle(solvers.indexOf(solver));

const contents = element('nav');

function section(title) {
  const id = title.toLowerCase().replace(/\W+/g, '-');
  contents.append(element('a', {href: `#${id}`}, title));
  return page.appendChild(element('section', {id}, element('h2', {}, title)));
}

// ---- Tables

function tableBlock(table, heading, grid) {
  const saves = [['CSV', 'csv'], ['Markdown', 'md'], ['LaTeX', 'tex']].map(([label, format]) => button(label,
    () => download(`${table.name}.${format}`, new Blob([table.formats[format]])), 'Save this table'));
  return element('div', {className: 'table'},
    element('div', {className: 'bar'}, heading, ...saves),
    element('div', {className: 'scroll'}, grid),
    note(table.note));
}

function gridOf(titles, kinds, rows) {
  const head = titles.map((title, c) => element('th', {className: kinds[c]}, title));
  return element('table', {}, element('thead', {}, element('tr', {}, ...head)), element('tbody', {}, ...rows));
}

function cell(text, className = '') {
  return element('td', {className}, className === 'number' ? text.replace(/ us$/, ' µs') : text);
}

/** Green for the fastest, through white at three times its time, to red. */
function shade(td, ratio) {
  if (!(ratio > 0)) return td;
  const level = Math.min(Math.log(ratio / 3) / Math.log(ratio < 3 ? 3 : 10), 1);
  td.style.background = level < 0 ? `rgba(18, 145, 75, ${-0.36 * level})` : `rgba(209, 41, 61, ${0.26 * level})`;
  return td;
}

const least = (values) => Math.min(...values.filter((value) => value !== null));

function plainTable(table, decorate = (td) => td) {
  const rows = table.cells.map((cells, r) => {
    let repeats = r > 0;
    const tds = cells.map((text, c) => {
      repeats &&= table.kinds[c] === 'group' && text === table.cells[r - 1][c];
      return decorate(cell(repeats ? '' : text, table.columns[c] === 'cause' ? 'prose' : table.kinds[c]), r, c);
    });
    const opens = tds.some((td, c) => table.kinds[c] === 'group' && td.textContent !== '');
    return element('tr', {className: opens ? 'first' : ''}, ...tds);
  });
  return tableBlock(table, element('h3', {}, table.title), gridOf(table.columns, table.kinds, rows));
}

function rankingTable(table) {
  const block = plainTable(table, (td, r, c) => !table.columns[c].startsWith('ratio') ? td :
    shade(td, table.rows[r][c] / least(table.rows.map((row) => row[c]))));
  block.classList.add('wide');
  return block;
}

/** Methods down and problems across, for one number of digits at a time. */
function timeMatrix(table) {
  const problems = unique(table.rows.map((row) => row[0]));
  const targets = table.columns.filter((title) => title.endsWith('digits'));
  const holder = element('div');
  const stepping = (r) => ['stepper', 'estimate'].map((title) => `${title}: ${table.cells[r][table.columns.indexOf(title)] || 'not recorded'}`);
  const show = (k) => {
    const c = 2 + 2 * k;
    const fastest = problems.map((problem) => least(table.rows.filter((row) => row[0] === problem).map((row) => row[c])));
    const rows = ranked.map((solver) => element('tr', {}, cell(solver), ...problems.map((problem, p) => {
      const r = table.rows.findIndex((row) => row[0] === problem && row[1] === solver);
      if (r < 0) return cell('');
      const td = shade(cell(table.cells[r][c], 'number'), table.rows[r][c] / fastest[p]);
      return Object.assign(td, {title: [`ratio ${table.cells[r][c + 1]}`, ...stepping(r)].join('\n')});
    })));
    holder.replaceChildren(gridOf(['method', ...problems], ['text', ...problems.map(() => 'number')], rows));
  };
  const middle = (targets.length - 1) >> 1;
  show(middle);
  const heading = element('div', {className: 'bar gap'}, element('strong', {}, 'CPU time to reach'), choice('', targets, middle, show));
  const block = tableBlock({...table, note: `${table.note} An empty cell is a pairing that cannot work.`}, heading, holder);
  block.classList.toggle('wide', problems.length > 5);
  return block;
}

// ---- Figures

const workAxes = [
  {title: 'CPU time', key: 'seconds', label: duration},
  {title: 'f evaluations', key: 'f', label: shortNumber},
  {title: 'steps', key: 'steps', label: shortNumber},
];

function swatch(solver) {
  const style = styleOf(solver);
  const canvas = element('canvas', {width: 52, height: 24, style: 'width: 26px; height: 12px'});
  const pen = Object.assign(canvas.getContext('2d'), {strokeStyle: style.borderColor, fillStyle: style.borderColor, lineWidth: 1.5});
  pen.scale(2, 2);
  pen.setLineDash(style.borderDash);
  pen.stroke(new Path2D('M0 6H26'));
  pen.setLineDash([]);
  Chart.helpers.drawPoint(pen, {pointStyle: style.pointStyle, radius: 4}, 13, 6);
  return canvas;
}

/** One legend for all the figures of a section: it toggles series, and picks one out on hover. */
function legend(names, view, refresh) {
  const setHidden = (hidden) => {
    view.hidden = new Set(hidden);
    chips.forEach((chip, i) => chip.setAttribute('aria-pressed', !view.hidden.has(names[i])));
    refresh();
  };
  const focus = (name) => {
    view.focus = name;
    refresh();
  };
  const chips = names.map((name) => element('button', {
    type: 'button',
    onclick: () => setHidden(names.filter((other) => view.hidden.has(other) !== (other === name))),
    onmouseenter: () => focus(name),
    onmouseleave: () => focus(null),
  }, swatch(name), name));
  chips.forEach((chip) => chip.setAttribute('aria-pressed', true));
  return element('div', {className: 'bar legend'}, ...chips, button('all', () => setHidden([])), button('none', () => setHidden(names)));
}

function appearance(solver, view) {
  const style = styleOf(solver);
  const focus = view.hidden.has(view.focus) ? null : view.focus;
  const colour = style.borderColor + (focus === null || focus === solver ? '' : '28');
  return {...style, borderColor: colour, backgroundColor: colour, borderWidth: focus === solver ? 3 : 1.5, hidden: view.hidden.has(solver)};
}

function describeRun({dataset: {curve}, raw: {point}}) {
  const setting = {steps: `, ${point.resolution} steps`, rtol: `, rtol ${shortNumber(point.resolution)}`}[curve.along] ?? '';
  return [
    `${curve.solver}${setting} (run ${point.run})`,
    `${curve.measure} ${point.atFloor ? 'about ' : ''}${shortNumber(point.error)} in ${duration(point.seconds)}`,
    `${count(point.steps)} steps, ${count(point.rejected)} rejected`,
    `${count(point.f)} f, ${count(point.factorizations)} factorizations`,
  ];
}

/** Dotted lines of the whole orders that were observed, each beside a curve of that order. */
const slopeGuides = {
  id: 'slopes',
  afterDatasetsDraw(chart) {
    const {ctx, scales: {x, y}} = chart;
    const drawn = new Set();
    chart.data.datasets.forEach(({curve, data: points}, i) => {
      const order = Math.round(curve.order);
      const slope = (k) => Math.log(points[k - 1].y / points[k].y) / Math.log(points[k].x / points[k - 1].x);
      const end = points.findLastIndex((_, k) => k > 0 && Math.abs(slope(k) - curve.order) < 0.02);
      if (!chart.isDatasetVisible(i) || order < 1 || drawn.has(order) || end < 0) return;
      drawn.add(order);
      const [from, to] = [points[Math.max(end - 2, 0)], points[end]];
      const [left, right] = [from.x, to.x].map((steps) => x.getPixelForValue(steps));
      const [top, bottom] = [to.y * (to.x / from.x) ** order, to.y].map((error) => y.getPixelForValue(error) + 9);
      ctx.save();
      Object.assign(ctx, {strokeStyle: '#5b6675', fillStyle: '#5b6675', textAlign: 'right', textBaseline: 'top', lineWidth: 1});
      ctx.setLineDash([2, 3]);
      ctx.stroke(new Path2D(`M${left} ${top}L${right} ${bottom}`));
      ctx.font = `11px ${Chart.defaults.font.family}`;
      ctx.fillText(`order ${order}`, (left + right) / 2, (top + bottom) / 2 + 2);
      ctx.restore();
    });
  },
};

/** An axis that ends a little beyond the series on show, not at the next power of ten. */
function snug(axis, key, room) {
  const afterDataLimits = (scale) => {
    const {datasets} = scale.chart.data;
    const values = datasets.flatMap((series, i) => scale.chart.isDatasetVisible(i) ? series.data.map((point) => point[key]) : []);
    if (values.length === 0) return;
    const [low, high] = [Math.min(...values), Math.max(...values)];
    scale.min = low / room;
    // A run that blew up must not flatten all the others.
    scale.max = room * (key === 'y' && low < 1e-2 ? Math.min(high, 1e2) : high);
  };
  return {...axis, afterDataLimits, bounds: 'data'};
}

function errorChart(curves, view) {
  const {title, key, label} = view.axis;
  const datasets = curves.map((curve) => ({
    ...appearance(curve.solver, view),
    curve,
    label: curve.order === null ? curve.solver : `${curve.solver}: order ${curve.order.toFixed(1)}`,
    pointRadius: curve.points.length > 12 ? 2 : 3,
    pointHitRadius: 5,
    data: curve.points.filter((point) => point.error > 0 && point[key] > 0).map((point) => ({x: point[key], y: point.error, point})),
  }));
  return {
    type: 'scatter',
    data: {datasets},
    plugins: key === 'steps' && curves[0].along === 'steps' ? [slopeGuides] : [],
    options: {
      interaction: {mode: 'nearest'},
      scales: {x: snug(logAxis(title, label), 'x', 1.2), y: snug(logAxis(curves[0].measure), 'y', 4)},
      plugins: {legend: {display: false}, tooltip: {callbacks: {label: describeRun}, usePointStyle: true}},
    },
  };
}

/** A figure for each problem. */
function errorFigures(parent, curves, firstAxis) {
  const view = {hidden: new Set(), focus: null, axis: workAxes[firstAxis]};
  const grid = element('div', {className: 'figures'});
  const drawings = unique(curves.map((curve) => curve.problem)).map((problem) =>
    figure(grid, problem, () => errorChart(curves.filter((curve) => curve.problem === problem), view)));
  let frame = 0;
  const restyle = () => {
    for (const canvas of grid.querySelectorAll('canvas')) {
      const chart = Chart.getChart(canvas);
      for (const series of chart.data.datasets) Object.assign(series, appearance(series.curve.solver, view));
      chart.update();
    }
  };
  const refresh = () => {
    clearTimeout(frame);
    frame = setTimeout(restyle, 30);
  };
  const axes = choice('Error against', workAxes.map((axis) => axis.title), firstAxis, (i) => {
    view.axis = workAxes[i];
    drawings.forEach((draw) => draw());
  });
  const names = solvers.filter((solver) => curves.some((curve) => curve.solver === solver));
  parent.append(element('div', {}, element('div', {className: 'controls'}, axes, legend(names, view, refresh)), grid));
}

/** For each number of digits, the share of the problems that a method solves within a factor of the fastest. */
function profileFigures(parent, table) {
  const factors = table.columns.slice(2, -1).map(Number);
  const grid = parent.appendChild(element('div', {className: 'figures'}));
  for (const digits of unique(table.rows.map((row) => row[0]))) {
    const series = (row) => ({...styleOf(row[1]), label: row[1], data: factors.map((x, i) => ({x, y: row[2 + i]}))});
    figure(grid, `${digits} digits`, () => ({
      type: 'scatter',
      data: {datasets: table.rows.filter((row) => row[0] === digits).map(series)},
      options: {
        scales: {
          x: {...logAxis('times the fastest', shortNumber), min: 1, max: 30},
          y: {...linearAxis('% of the problems'), min: 0, max: 100},
        },
        plugins: {legend: {labels: {usePointStyle: true}}},
      },
    }));
  }
}

// ---- The page

function addTables(parent, names) {
  for (const name of names) {
    if (tables[name]) parent.append(plainTable(tables[name]));
  }
}

function addHeader() {
  const statuses = Object.entries(data.statuses).filter(([, runs]) => runs > 0).map(([status, runs]) => `${count(runs)} ${status}`);
  page.append(note(`${count(data.runs)} run${data.runs === 1 ? '' : 's'}: ${statuses.join(', ')} · ${data.machine.cpu} · ${data.date}`), contents);
  if (data.not_in_tables > 0 || data.curves_left_out > 0) {
    page.append(element('p', {className: 'alert'}, `This sweep is too large to show whole: ${count(data.not_in_tables)} runs are ` +
      `left out of the tables, and ${count(data.curves_left_out)} more curves out of the figures. runs.csv has every run.`));
  }
}

function addSetUp(parent) {
  const pairTable = (titles, pairs) => element('div', {className: 'scroll'},
    gridOf(titles, ['text', 'text'], pairs.map(([key, value]) => element('tr', {}, cell(key), cell(String(value))))));
  const details = (title, content) => element('details', {}, element('summary', {}, title), content);
  const {repeats, budget, time_limit: limit} = data.timing;
  parent.append(note(`A time is the CPU time of the integration: the least of up to ${repeats} repeats, interleaved with ` +
    `other runs, within ${duration(budget)}. A run was stopped after ${duration(limit)}.`));
  parent.append(pairTable(['machine', ''], Object.entries(data.machine)));
  if (tables.references) parent.append(tables.profiles ? details('References', plainTable(tables.references)) : plainTable(tables.references));
  parent.append(details('Plugin files', pairTable(['file', 'fingerprint'], data.files)), details('Recipe', element('pre', {}, data.recipe)));
}

addHeader();
if (tables.profiles) {
  const parent = section('Performance profiles');
  parent.append(note(`${tables.profiles.note} Higher is better.`));
  profileFigures(parent, tables.profiles);
  addTables(section('Sizes and outliers'), ['sizes', 'outliers']);
}
if (tables.ranking) section('Ranking').append(rankingTable(tables.ranking));
const fixed = data.curves.filter((curve) => curve.along === 'steps');
const adaptive = data.curves.filter((curve) => curve.along !== 'steps');
if (adaptive.length > 0) {
  const parent = section(tables.outliers ? 'Work and precision of the outliers' : 'Work and precision');
  parent.append(note('Lower and further left is better. Point at a method to pick it out, click to hide it, and point at a mark to see its run.'));
  errorFigures(parent, adaptive, 0);
}
if (tables.times && !tables.profiles) section('Times by problem').append(timeMatrix(tables.times));
if (tables.convergence) {
  const parent = section('Convergence');
  if (fixed.length > 0) errorFigures(parent, fixed, 2);
  addTables(parent, ['orders', 'convergence']);
}
if (tables.results) addTables(section('Results'), ['results']);
if (tables.failures || tables.warnings || tables.skipped) addTables(section('Failures and warnings'), ['failures', 'warnings', 'skipped']);
addSetUp(section('Set-up'));
