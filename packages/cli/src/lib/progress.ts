const SECONDS_BETWEEN_LINES = 3;

/** Gives a function to call for each item. Once the work has taken a while, it prints their number and `what`. */
export function countProgress(what: string): () => void {
  let [count, printedAt] = [0, Date.now()];
  return () => {
    count += 1;
    if (Date.now() - printedAt < SECONDS_BETWEEN_LINES * 1000) return;
    printedAt = Date.now();
    console.error(`${count.toLocaleString("en")} ${what}…`);
  };
}
