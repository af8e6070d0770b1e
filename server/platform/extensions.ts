export interface Extension<T = unknown> {
  point: ExtensionPoint<T>;
  value: T;
}

/**
 * A place where features plug in, so that lower layers never import them. A feature lists
 * `point.add(value)` among its extensions, and the owner reads them with `runtime.all(point)`.
 */
export class ExtensionPoint<T> {
  add(value: T): Extension<T> {
    return { point: this, value };
  }

  valuesIn(extensions: Extension[]): T[] {
    return extensions.filter((it) => it.point === this).map((it) => it.value as T);
  }
}
