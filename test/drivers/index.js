/** What the suites need of the installed SDK beyond the driver's interface. Each SDK line has a kit of the same shape. */
export * from "./sdk-0.13/kit";
