import { png } from "#test/images.ts";
import { PASSWORD } from "./visitor.ts";

async function openMail(visitor, path, label) {
  await visitor.link(path);
  await visitor.open(`/dev/emails?to=${visitor.email}`);
  await visitor.follow(label);
}

/** On the profile page. The file's name and type are wrong, since only its content counts. */
export async function uploadPicture(visitor, buffer) {
  await visitor
    .field("New picture")
    .setInputFiles({ name: "me.gif", mimeType: "image/gif", buffer });
  await visitor.press("Upload picture");
}

/** The life of an account, from a register page whose other fields are filled in. */
export async function walkTheJourney(ann, phone) {
  await ann.submit(
    { "Name (optional)": "<b>Ann</b>", Email: ann.email, Password: PASSWORD },
    "Create account",
  );
  await ann.isLoggedInAs("<b>Ann</b>");

  await openMail(ann, "verify-email", "Verify email address");
  await ann.press("Verify email");
  await ann.sees("Your email address is verified.");
  await ann.isOnDashboard();

  await ann.press("Log out");
  await ann.logIn();
  await ann.isOnDashboard();
  await ann.press("Log out");
  await phone.open("/auth/login");
  await phone.logIn(ann.email);
  await phone.isOnDashboard();

  await ann.follow("Forgot your password?");
  await ann.submit({ Email: ann.email }, "Send reset link");
  await ann.sees("a link is on its way");
  await openMail(ann, "reset-password", "Choose a new password");
  await ann.submit({ "New password": "NewSecret2" }, "Reset password");
  await ann.sees("Your password is changed.");
  await ann.logIn(ann.email, "NewSecret2");

  await phone.follow("Settings");
  await phone.isOn("Log in");
  await phone.logIn(ann.email, "NewSecret2");
  await phone.isOn("Profile");

  await ann.follow("Settings");
  await uploadPicture(ann, png());
  await ann.sees("Your picture is saved.");
  await ann.follow("Sessions");
  await ann.press(/^Revoke/);
  await ann.sees("That device is logged out.");
  await phone.follow("Dashboard");
  await phone.isOn("Log in");
}
