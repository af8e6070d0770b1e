name: Deploy

on:
  workflow_run:
    workflows: [Test]
    types: [completed]
    branches: [main]

permissions:
  contents: read
  actions: read

jobs:
  deploy:
    # A push, because a fork's pull request can come from a branch that is also named main.
    if: github.event.workflow_run.conclusion == 'success' && github.event.workflow_run.event == 'push'
    runs-on: ubuntu-latest
    timeout-minutes: 25
    # On the job, so that a run which deploys nothing cannot cancel one that is waiting.
    concurrency: deploy
    env:
      HAS_TOKEN: ${{ secrets.CLOUDFLARE_API_TOKEN != '' }}
      DEPLOY_FLAGS: ${{ vars.DEPLOY_FLAGS }}
      HAS_STAGING: ${{ secrets.STAGING_VARS != '' }}
    steps:
      # Test runs can finish, or be run again, in any order. So each deploy takes the newest commit that passed.
      - if: env.HAS_TOKEN == 'true'
        id: newest
        run: |
          listed=$(gh run list --repo "$GITHUB_REPOSITORY" --workflow Test --branch main --event push --status success --limit 1 --json number,headSha --jq '.[] | "\(.number) \(.headSha)"')
          echo "sha=$(printf '%s\n' "$listed" "$FINISHED" | sort -n | tail -1 | cut -d ' ' -f 2)" >> "$GITHUB_OUTPUT"
        env:
          GH_TOKEN: ${{ github.token }}
          FINISHED: ${{ github.event.workflow_run.run_number }} ${{ github.event.workflow_run.head_sha }}
      - if: env.HAS_TOKEN == 'true'
        uses: actions/checkout@v5
        with:
          ref: ${{ steps.newest.outputs.sha }}
      - if: env.HAS_TOKEN == 'true'
        uses: actions/setup-node@v5
        with:
          node-version: 24
          cache: npm
      # This installs the packages, so that their install scripts see no secret.
      - if: env.HAS_TOKEN == 'true'
        run: npm run build
      - if: env.HAS_TOKEN == 'true' && env.HAS_STAGING == 'true'
        run: npm run deploy -- --env staging $DEPLOY_FLAGS
        env:
          CLOUDFLARE_API_TOKEN: ${{ secrets.CLOUDFLARE_API_TOKEN }}
          PROD_VARS: ${{ secrets.PROD_VARS }}
          STAGING_VARS: ${{ secrets.STAGING_VARS }}
      - if: env.HAS_TOKEN == 'true'
        run: npm run deploy -- $DEPLOY_FLAGS
        env:
          CLOUDFLARE_API_TOKEN: ${{ secrets.CLOUDFLARE_API_TOKEN }}
          PROD_VARS: ${{ secrets.PROD_VARS }}
