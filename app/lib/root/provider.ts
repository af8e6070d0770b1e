import { type ComponentType, Fragment, type ReactNode } from "react";

/**
 * Wraps every page. trpc.tsx puts its provider here when a route imports it, so that its hooks work
 * anywhere, and a page that uses none, such as the login page, does not load them.
 */
export const rootProvider: { Component: ComponentType<{ children: ReactNode }> } = {
  Component: Fragment,
};
