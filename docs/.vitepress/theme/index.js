import "./fit.css";

export { default } from "vitepress/theme";
