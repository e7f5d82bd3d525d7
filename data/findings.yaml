# Each difference from the papers, once. A claim names its finding, and docs/scorecard.md has the rules.
entropy-weight: {title: x, kind: ours, account: x, shown_in: [table-hu-table-3]}
sweeps: {title: x, kind: ours, account: x, shown_in: [table-hu-table-3]}
start: {title: x, kind: ours, account: x, shown_in: [table-hu-table-3]}
division: {title: x, kind: ours, account: x, shown_in: [table-hu-table-3]}
palm: {title: x, kind: ours, account: x, shown_in: [table-hu-table-3]}
klalm-time: {title: x, kind: ours, account: x, shown_in: [table-hu-table-3]}
densities: {title: x, kind: ours, account: x, shown_in: [table-hu-table-3]}
system-8: {title: x, kind: ours, account: x, shown_in: [table-hu-table-3]}
long-levels: {title: x, kind: ours, account: x, shown_in: [table-hu-table-3]}
electrons: {title: x, kind: ours, account: x, shown_in: [table-hu-table-3]}
s-eralm-time: {title: x, kind: ours, account: x, shown_in: [table-hu-table-3]}
stalls: {title: x, kind: ours, account: x, shown_in: [table-hu-table-3]}
