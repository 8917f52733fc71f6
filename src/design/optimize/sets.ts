/** Disjoint sets. An item that was never united stands alone. */
export class Sets<T> {
  private readonly parents = new Map<T, T>();

  /** The item that stands for this one's set. */
  find(item: T): T {
    let root = item;
    for (let up = this.parents.get(root); up !== undefined; up = this.parents.get(root)) root = up;
    for (let at = item; at !== root; ) {
      const up = this.parents.get(at) as T;
      this.parents.set(at, root);
      at = up;
    }
    return root;
  }

  unite(a: T, b: T): void {
    const [first, second] = [this.find(a), this.find(b)];
    if (first !== second) this.parents.set(second, first);
  }
}
