import { DatabaseSync } from "node:sqlite";

export interface StagedRow {
  file: number;
  line: number;
  email: string | null;
  /** With `email`, the user's own id. Without, that of the user to whom the row adds. */
  id: string | null;
  data: string | null;
  problem: string | null;
}

/** The rows of all files, to be found by address or id. It spills to disk, where a Map would grow. */
export class Staging {
  readonly #db = new DatabaseSync("");
  readonly #statements = new Map<string, ReturnType<DatabaseSync["prepare"]>>();

  constructor() {
    this.#db.exec(`create table rows (file, line, email, id, data, problem);
      create index by_email on rows (email); create index by_id on rows (id); begin`);
  }

  add({
    file,
    line,
    email = null,
    id = null,
    data = null,
    problem = null,
  }: Partial<StagedRow> & Pick<StagedRow, "file" | "line">): void {
    this.#prepare("insert into rows values (?, ?, ?, ?, ?, ?)").run(
      file,
      line,
      email,
      id,
      data,
      problem,
    );
  }

  where(condition: string, ...values: (string | number | null)[]): StagedRow[] {
    return this.#prepare(`select * from rows where ${condition}`).all(
      ...values,
    ) as unknown as StagedRow[];
  }

  all(): Iterable<StagedRow> {
    return this.#prepare(
      "select * from rows order by rowid",
    ).iterate() as unknown as Iterable<StagedRow>;
  }

  [Symbol.dispose](): void {
    this.#db.close();
  }

  #prepare(sql: string) {
    const statement = this.#statements.get(sql) ?? this.#db.prepare(sql);
    this.#statements.set(sql, statement);
    return statement;
  }
}
