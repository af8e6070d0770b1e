// Those versions load this one for a clone that was never renamed.
import "./rename-project.js";
