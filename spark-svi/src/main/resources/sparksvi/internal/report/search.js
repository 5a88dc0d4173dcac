// Finds the topics that hold some words, and the groups above them.

/** Case and accents make no difference. @param {string} text */
function folded(text) {
  return text
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]/g, "")
    .toLowerCase();
}

class Search {
  /** @param {string} query @param {FactorNode[][]} layers @param {Factors["rows"]} rows */
  constructor(query, layers, rows) {
    this.terms = folded(query).split(/\s+/).filter(Boolean);
    /** How well each factor matches; 0 if it does not. @type {Map<FactorNode, number>} */
    this.scores = new Map();
    for (const node of this.terms.length ? layers.flat() : []) {
      this.scores.set(node, node.layer ? this.groupScore(node) : this.topicScore(node, rows));
    }
  }

  /** @param {string} name */
  matches(name) {
    return this.terms.some((term) => folded(name).includes(term));
  }

  /** Keeps the links to what matches, the best first. @param {Link[]} links */
  filter(links) {
    /** @param {Link} link */
    const score = (link) => this.scores.get(link.node) ?? 1;
    return links.filter((link) => score(link) > 0).sort((a, b) => score(b) - score(a));
  }

  /** Marks a name that matches, and keeps its direction from its neighbours. @param {string} name */
  show(name) {
    return html("bdi", {}, this.matches(name) ? html("mark", {}, name) : name);
  }

  /**
   * Every term must be found. A whole word counts for more than part of one, and that for more
   * than the name of one of the topic's rows.
   *
   * @param {FactorNode} topic @param {Factors["rows"]} rows
   */
  topicScore(topic, rows) {
    const names = [
      ...topic.parts.map(([name, weight]) => ({ name: folded(name), weight })),
      ...(topic.rows ?? []).map(([row, strength]) => ({
        name: folded(rows?.[row].name ?? ""),
        weight: strength * 1e-6,
      })),
    ];
    let score = 1;
    for (const term of this.terms) {
      score *= names
        .filter(({ name }) => name.includes(term))
        .reduce((sum, { name, weight }) => sum + (name === term ? weight : weight / 20), 0);
    }
    return score;
  }

  /** @param {FactorNode} group */
  groupScore(group) {
    return group.children.reduce(
      (sum, { node, weight }) => sum + weight * (this.scores.get(node) ?? 0),
      0,
    );
  }
}
