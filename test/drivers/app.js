/** The part of the kit that also runs in a browser. */
export * from "./sdk-0.13/app.js";
