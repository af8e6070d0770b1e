import { type ReactNode, useId } from "react";
import { useLocation } from "react-router";

export const MENU_ITEM =
  "flex w-full cursor-pointer items-center gap-2.5 rounded-lg px-2.5 py-2 text-start -outline-offset-2 hover:bg-subtle";

/** A button and what it opens. The browser does the work, so it needs no JavaScript. */
export function Menu({ button, children }: { button: ReactNode; children: ReactNode }): ReactNode {
  const id = useId();
  return (
    <>
      <button
        type="button"
        popoverTarget={id}
        // Safari 16 has no popovers, so there the menu is open while it or this button has the focus.
        tabIndex={0}
        onClick={(event) => event.currentTarget.focus()}
        className="relative flex min-w-0 cursor-pointer items-center gap-2 rounded-lg p-1.5 text-sm font-medium hover:bg-subtle"
      >
        {button}
      </button>
      {/* A new key closes it after each navigation. */}
      <div key={useLocation().key} id={id} popover="auto" tabIndex={-1} className="menu">
        {children}
      </div>
    </>
  );
}
